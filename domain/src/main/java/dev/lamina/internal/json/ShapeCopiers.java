package dev.lamina.internal.json;

import static java.util.Objects.requireNonNull;

import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Compiles copiers, and keeps one for each shape of a definition. It is thread-safe. */
public final class ShapeCopiers {
    private final Map<Shape, Copier> byShape = new ConcurrentHashMap<>();

    /** Tells whether showing a value of this shape runs none of the application's code, so that a copier can do it. */
    public static boolean canCopy(Shape shape) {
        return !shape.contains(part -> part.serializer() != null || part.computation() != null);
    }

    /**
     * Returns a copier for whole documents that gives these members. It must be possible to {@linkplain #canCopy copy} the
     * shape of each stored one.
     *
     * @param withUndeclared whether the members that the shape allows but does not declare follow
     */
    public Copier ofMembers(Shape root, List<Copier.Member> members, boolean withUndeclared) {
        return new Copier(root, members, withUndeclared, this::of);
    }

    /** It calls itself for nested shapes, which {@code computeIfAbsent} would not allow. */
    private Copier of(Shape shape) {
        Copier known = byShape.get(shape);
        if (known == null) {
            List<Copier.Member> members = Forms.visibleFields(shape).stream()
                    .map(name -> new Copier.Member(name, name, requireNonNull(shape.member(name))))
                    .toList();
            known = new Copier(shape, members, true, this::of);
            byShape.put(shape, known);
        }
        return known;
    }
}
