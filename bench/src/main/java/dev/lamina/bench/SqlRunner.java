package dev.lamina.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.StringJoiner;

/** Runs each line of its input as a select, with the drivers that Lamina uses. It answers with a line of all values. */
public final class SqlRunner {
    private SqlRunner() {}

    public static void main(String[] arguments) throws IOException, SQLException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        try (Connection connection = DriverManager.getConnection(arguments[0]);
                Statement statement = connection.createStatement()) {
            if (arguments[0].startsWith("jdbc:postgresql:")) {
                // Lamina's own sessions have this setting too.
                statement.execute("SET jit = off");
            }
            for (String select = input.readLine(); select != null; select = input.readLine()) {
                StringJoiner values = new StringJoiner(" ");
                try (ResultSet row = statement.executeQuery(select)) {
                    while (row.next()) {
                        for (int column = 1; column <= row.getMetaData().getColumnCount(); column++) {
                            values.add(row.getString(column));
                        }
                    }
                }
                System.out.println(values);
            }
        }
    }
}
