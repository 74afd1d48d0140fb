package dev.lamina.sql.postgres;

import dev.lamina.query.sql.Column;
import dev.lamina.shape.OnDelete;
import dev.lamina.sql.engine.TableCatalog;
import dev.lamina.sql.engine.TableMetadata;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** Reads PostgreSQL's catalogue. */
final class PostgresTableCatalog implements TableCatalog {
    private static final String NAMES = """
            SELECT c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
            WHERE n.nspname = ANY (current_schemas(false)) AND pg_table_is_visible(c.oid) AND c.relkind IN ('r', 'p', 'v', 'm', 'f')
              AND NOT c.relispartition ORDER BY c.relname""";
    private static final String RELATION = """
            SELECT oid::bigint, oid::regclass::text, relkind IN ('v', 'm'),
              has_any_column_privilege(oid, 'UPDATE') AND (relkind IN ('r', 'p') OR pg_relation_is_updatable(oid, true) & 4 > 0),
              EXISTS (SELECT 1 FROM pg_trigger WHERE tgrelid = pg_class.oid AND NOT tgisinternal)
            FROM pg_class WHERE oid = to_regclass(?) AND relkind IN ('r', 'p', 'v', 'm', 'f')""";
    /** A domain stands for its base type. */
    private static final String COLUMNS = """
            WITH RECURSIVE typed (number, type, modifier, required) AS (
              SELECT attnum, atttypid, atttypmod, attnotnull FROM pg_attribute WHERE attrelid = ?::oid AND attnum > 0 AND NOT attisdropped
              UNION ALL SELECT number, typbasetype, typtypmod, required OR typnotnull FROM typed JOIN pg_type ON oid = type AND typtype = 'd')
            SELECT a.attname, t.typname, format_type(t.oid, -1), typed.modifier, NOT typed.required, a.attgenerated <> '' OR a.attidentity = 'a',
              CASE WHEN a.attidentity <> '' THEN 'identity' ELSE pg_get_expr(d.adbin, d.adrelid) END, e.typname,
              ARRAY (SELECT enumlabel::text FROM pg_enum WHERE enumtypid = coalesce(e.oid, t.oid) ORDER BY enumsortorder)
            FROM typed JOIN pg_type t ON t.oid = typed.type AND t.typtype <> 'd'
              JOIN pg_attribute a ON a.attrelid = ?::oid AND a.attnum = typed.number
              LEFT JOIN pg_type e ON e.oid = t.typelem AND t.typcategory = 'A'
              LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
            WHERE has_column_privilege(a.attrelid, a.attnum, 'SELECT') ORDER BY a.attnum""";

    private static final String NAMED =
            "ARRAY (SELECT attname::text FROM unnest(%s) WITH ORDINALITY k (number, n) JOIN pg_attribute ON attrelid = %s AND attnum = number ORDER BY n)";
    /**
     * A foreign key that is declared on a partition counts for the whole table. A key to a partitioned table has a copy
     * for each partition, which is left out. The columns of an index on expressions
     * are known only from what it depends on.
     */
    private static final String CONSTRAINTS = "SELECT conname, contype::text, " + NAMED.formatted("conkey", "conrelid")
            + ", coalesce((SELECT CASE WHEN pg_table_is_visible(oid) THEN relname ELSE oid::regclass::text END FROM pg_class WHERE oid = confrelid), ''), "
            + NAMED.formatted("confkey", "confrelid")
            + ", confdeltype::text FROM pg_constraint, (SELECT ?::oid AS wanted) AS given WHERE (conrelid = wanted AND contype IN ('p', 'u', 'f', 'c', 'x')"
            + " AND NOT EXISTS (SELECT 1 FROM pg_constraint whole WHERE whole.oid = pg_constraint.conparentid AND whole.conrelid = wanted)"
            + " OR contype = 'f' AND conparentid = 0 AND conrelid IN (SELECT relid FROM pg_partition_tree(wanted)))"
            + " UNION ALL SELECT relname, CASE WHEN indexprs IS NULL AND indpred IS NULL THEN 'u' ELSE 'x' END, CASE WHEN indexprs IS NULL THEN "
            + NAMED.formatted("(indkey::int2[])[0 : indnkeyatts - 1]", "indrelid") + " ELSE "
            + NAMED.formatted(
                    "ARRAY (SELECT refobjsubid FROM pg_depend WHERE objid = indexrelid AND classid = 'pg_class'::regclass)",
                    "indrelid")
            + " END, '', '{}', '' FROM pg_index JOIN pg_class ON oid = indexrelid WHERE indrelid = ?::oid AND indisunique AND NOT indisprimary"
            + " UNION ALL SELECT conname, 'c', array_agg(attname::text), '', '{}', '' FROM pg_constraint JOIN pg_attribute ON atttypid = contypid WHERE attrelid = ?::oid GROUP BY conname ORDER BY 1";

    private static final String ORDERED_INDEXES =
            "SELECT " + NAMED.formatted("(indkey::int2[])[0 : indnkeyatts - 1]", "indrelid") + """
         FROM pg_index WHERE indrelid = to_regclass(?) AND indisvalid AND indexprs IS NULL AND indpred IS NULL AND NOT EXISTS (
          SELECT 1 FROM generate_series(0, indnkeyatts - 1) AS n
            JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[n]
            JOIN pg_opclass ON pg_opclass.oid = indclass[n] JOIN pg_am ON pg_am.oid = opcmethod
          WHERE indoption[n] <> 0 OR indcollation[n] <> attcollation OR NOT opcdefault OR amname <> 'btree')
        """;

    @Override
    public List<List<String>> orderedIndexes(Handle handle, TableMetadata relation) {
        return handle.select(ORDERED_INDEXES, relation.sql())
                .map((row, ignored) -> texts(row, 1))
                .list();
    }

    @Override
    public List<String> names(Handle handle) {
        return handle.select(NAMES).mapTo(String.class).list();
    }

    @Override
    public Optional<TableMetadata> read(Handle handle, String name) {
        return find(handle, name, Column.quote(name))
                .or(() -> find(
                        handle,
                        name,
                        Stream.of(name.split("\\.", 2)).map(Column::quote).collect(Collectors.joining("."))));
    }

    private static Optional<TableMetadata> find(Handle handle, String name, String quoted) {
        record Found(long oid, String sql, boolean isView, boolean lockable, boolean hasTriggers) {}
        return quoted.contains("\"\".") || quoted.endsWith(".\"\"")
                ? Optional.empty()
                : handle.select(RELATION, quoted)
                        .map((row, ignored) -> new Found(
                                row.getLong(1),
                                row.getString(2),
                                row.getBoolean(3),
                                row.getBoolean(4),
                                row.getBoolean(5)))
                        .findOne()
                        .map(found -> new TableMetadata(
                                name,
                                found.sql(),
                                found.isView(),
                                found.lockable(),
                                found.hasTriggers(),
                                handle.select(COLUMNS, found.oid(), found.oid())
                                        .map((row, ignored) -> column(row))
                                        .list(),
                                handle
                                        .select(CONSTRAINTS, found.oid(), found.oid(), found.oid())
                                        .map((row, ignored) -> constraint(row))
                                        .list()
                                        .stream()
                                        .distinct()
                                        .toList()));
    }

    private static Column column(ResultSet row) throws SQLException {
        String type = row.getString(2);
        String element = row.getString(8);
        List<String> labels = texts(row, 9);
        int modifier = Math.max(0, row.getInt(4) - 4);
        int size = switch (type) {
            case "int2" -> Short.SIZE;
            case "int4" -> Integer.SIZE;
            case "varchar", "bpchar" -> modifier;
            case "numeric" -> modifier >> 16;
            case "money" -> 19;
            default -> 0;
        };
        Column.Family own = family(Objects.requireNonNullElse(element, type), labels);
        // A scale has 11 bits, and may be negative.
        int scale = type.equals("money") ? 2 : type.equals("numeric") ? (modifier << 21) >> 21 : 0;
        return new Column(
                row.getString(1),
                element == null ? own : Column.Family.ARRAY,
                row.getString(3),
                row.getBoolean(5),
                row.getBoolean(6),
                Optional.ofNullable(row.getString(7)),
                size,
                scale,
                labels,
                own);
    }

    private static Column.Family family(String type, List<String> labels) {
        return switch (type) {
            case "text", "varchar" -> Column.Family.TEXT;
            case "bpchar", "citext" -> Column.Family.LOOSE_TEXT;
            case "int2", "int4", "int8" -> Column.Family.INTEGER;
            case "numeric", "money" -> Column.Family.DECIMAL;
            case "float4", "float8" -> Column.Family.FLOAT;
            case "bool" -> Column.Family.BOOLEAN;
            case "date" -> Column.Family.DATE;
            case "timestamp", "timestamptz" -> Column.Family.TIME;
            case "uuid" -> Column.Family.UUID;
            case "json", "jsonb" -> Column.Family.JSON;
            default -> labels.isEmpty() ? Column.Family.OTHER : Column.Family.ENUM;
        };
    }

    private static TableMetadata.Constraint constraint(ResultSet row) throws SQLException {
        TableMetadata.Type type = switch (row.getString(2)) {
            case "p" -> TableMetadata.Type.PRIMARY;
            case "u" -> TableMetadata.Type.UNIQUE;
            case "f" -> TableMetadata.Type.FOREIGN;
            default -> TableMetadata.Type.OTHER;
        };
        OnDelete onDelete = switch (row.getString(6)) {
            case "a", "r" -> OnDelete.RESTRICT;
            case "c" -> OnDelete.CASCADE;
            case "n" -> OnDelete.UNSET;
            default -> OnDelete.IGNORE;
        };
        return new TableMetadata.Constraint(
                row.getString(1), type, texts(row, 3), row.getString(4), texts(row, 5), onDelete);
    }

    private static List<String> texts(ResultSet row, int column) throws SQLException {
        return List.of((String[]) row.getArray(column).getArray());
    }

    @Override
    public boolean comparesLoosely(Handle handle, TableMetadata relation, Column column) {
        return column.family() == Column.Family.LOOSE_TEXT;
    }

    @Override
    public Optional<String> viewDefinition(Handle handle, TableMetadata view) {
        return handle.select("SELECT pg_get_viewdef(to_regclass(?))", view.sql())
                .mapTo(String.class)
                .findOne();
    }

    @Override
    public Optional<Violation> violation(SQLException failure, TableMetadata relation) {
        ServerErrorMessage error = failure instanceof PSQLException own ? own.getServerErrorMessage() : null;
        String state = String.valueOf(failure.getSQLState());
        Reason reason = switch (state) {
            case "23505", "23P01" -> Reason.TAKEN;
            case "23502" -> Reason.REQUIRED;
            case "23503", "23001" -> Reason.FOREIGN_KEY;
            case "23514", "44000", "P0001" -> Reason.CHECK;
            case "42501" -> Reason.NOT_PERMITTED;
            case "55000", "0A000", "42809" -> Reason.NOT_WRITABLE;
            default -> state.startsWith("22") || state.matches("54000|428C9") ? Reason.UNFIT : null;
        };
        if (reason == null || error == null) {
            return Optional.empty();
        }
        // If a write sets a generated column, only the message names that column.
        String column = state.equals("428C9")
                ? relation.columns().stream()
                        .map(Column::name)
                        .filter(name -> String.valueOf(error.getMessage()).contains('"' + name + '"'))
                        .findFirst()
                        .orElse(null)
                : error.getColumn();
        return Optional.of(new Violation(
                reason,
                column != null
                        ? List.of(column)
                        : relation.constraints().stream()
                                .filter(constraint -> constraint.name().equals(error.getConstraint()))
                                .findFirst()
                                .map(TableMetadata.Constraint::columns)
                                .orElse(List.of())));
    }
}
