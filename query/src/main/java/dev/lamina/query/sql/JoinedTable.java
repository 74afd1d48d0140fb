package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.shape.Shape;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Describes a table as the statements of another table need it, in order to join it. */
public final class JoinedTable {
    final String table;
    final RowMapping row;
    final Shape shape;

    /** Holds further conditions, each after AND, that a row must meet to be an item. */
    final String isItem;

    /** Holds the fields whose columns treat different texts as equal. */
    final Set<String> looseFields;

    final Optional<WordIndex> words;

    JoinedTable(String table, RowMapping row, Shape shape, String isItem, Set<String> looseFields) {
        this.looseFields = looseFields;
        this.table = table;
        this.row = row;
        this.shape = shape;
        this.isItem = isItem;
        this.words = row instanceof DocumentRowMapping documents
                        && documents.layout().indexes().stream().anyMatch(WordIndex::serves)
                ? Optional.of(row.dialect().wordIndex(table))
                : Optional.empty();
    }

    /** Returns the terms of a filter that the table's index of words can look up. */
    List<SearchTerm> searchTerms(Filter filter) {
        return words.isEmpty() ? List.of() : SearchTerm.in(filter);
    }

    /** Returns the FROM and WHERE clauses whose rows {@code t} are the items that match a filter. */
    Sql matching(Filter filter, Function<String, JoinedTable> tables, List<Object> parameters) {
        FilterTranslator predicates = new FilterTranslator(row, tables, parameters);
        String text = matching(filter, predicates, parameters);
        return new Sql(text, parameters, predicates.usedContainment());
    }

    String matching(Filter filter, FilterTranslator predicates, List<Object> parameters) {
        List<SearchTerm> terms = searchTerms(filter);
        return terms.isEmpty()
                ? " FROM " + table + " AS t WHERE " + predicates.of(filter) + isItem
                : words.orElseThrow().lookUp(terms, parameters) + " AND "
                        + predicates.of(SearchTerm.without(filter, terms));
    }

    /** Tells whether only the database can tell if an operand for this top-level field is valid. */
    public boolean mayRefuseOperand(String field) {
        return row instanceof TableRowMapping columns && columns.mayRefuseOperand(field);
    }

    /** Tells whether the path is the id of a composite key, which no single column holds. */
    public boolean isComposite(FieldPath path) {
        return path.equals(FieldPath.ID)
                && row instanceof TableRowMapping columns
                && columns.key().size() > 1;
    }
}
