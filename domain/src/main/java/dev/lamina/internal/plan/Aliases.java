package dev.lamina.internal.plan;

import dev.lamina.call.Options;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.graph.ResourceGraph;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.json.ShapeCopiers;
import dev.lamina.storage.Caller;
import dev.lamina.value.Texts;
import java.util.List;

/** Checks the stored list queries of a resource, and fills a caller's claims into their filters. */
public final class Aliases {
    private Aliases() {}

    public static void check(ResourceGraph graph, ResourceNode node, Options alias, Issues issues) {
        for (String text : withClaims(alias)) {
            try {
                FilterTemplate.check(graph, node, FilterTemplate.CLAIM, text, false);
            } catch (InvalidValueException wrong) {
                issues.add("filter", wrong.issue());
            }
        }
        alias.fields()
                .filter(Aliases::namesClaim)
                .ifPresent(text -> issues.add("fields", "cannot name a claim; only the alias's own filter can"));
        new QueryPlanner(graph, node, withoutClaims(alias), issues).list();
        try {
            new ProjectionPlanner(graph, new ShapeCopiers(), issues).plan(node, alias.fields());
        } catch (LaminaException unknownTarget) {
            issues.add("fields", String.valueOf(unknownTarget.getMessage()));
        }
    }

    /** @throws LaminaException with 401 or 403 when the caller lacks a claim that the alias names */
    public static Options forCaller(ResourceGraph graph, ResourceNode node, Options alias, Caller caller) {
        Options filled = withoutClaims(alias);
        for (String text : withClaims(alias)) {
            filled = filled.filter(FilterTemplate.parse(graph, node, FilterTemplate.CLAIM, text)
                    .fill(name -> caller.claim(name)
                            .orElseThrow(() -> caller.refusal("This alias needs the claim " + Texts.quote(name)))));
        }
        return filled;
    }

    public static boolean namesClaims(Options alias) {
        return !withClaims(alias).isEmpty();
    }

    private static List<String> withClaims(Options alias) {
        return alias.filterTexts().stream().filter(Aliases::namesClaim).toList();
    }

    private static Options withoutClaims(Options alias) {
        return alias.filterTexts(
                alias.filterTexts().stream().filter(text -> !namesClaim(text)).toList());
    }

    private static boolean namesClaim(String filter) {
        return filter.contains(FilterTemplate.CLAIM);
    }
}
