package dev.lamina.app.support;

import java.util.List;

/** A schema that Lamina did not make. */
public final class Shop {
    public static final String POSTGRES = """
            CREATE TYPE state AS ENUM ('new', 'paid', 'cancelled');
            CREATE DOMAIN short AS varchar(5);
            CREATE TABLE countries (code char(2) PRIMARY KEY, name text NOT NULL UNIQUE);
            CREATE TABLE customers (customer_id serial PRIMARY KEY, name varchar(40) NOT NULL, email text, password_hash text, country char(2) REFERENCES countries,
              born date, joined timestamptz NOT NULL DEFAULT now(), vip boolean NOT NULL DEFAULT false, prefs jsonb, photo bytea);
            CREATE UNIQUE INDEX ON customers (lower(email));
            CREATE TABLE addresses (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), customer_id int NOT NULL REFERENCES customers ON DELETE CASCADE, zip short, at point, ip inet);
            CREATE TABLE categories (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, parent bigint REFERENCES categories ON DELETE SET NULL, name text NOT NULL);
            CREATE TABLE products (sku text PRIMARY KEY, category bigint REFERENCES categories, price numeric(10, 2) NOT NULL CHECK (price >= 0), list_price money,
              exact numeric, weight real, tags text[], sizes int[], gross numeric(12, 2) GENERATED ALWAYS AS (price * 2) STORED);
            CREATE TABLE orders (id bigserial PRIMARY KEY, customer_id int NOT NULL REFERENCES customers, state state NOT NULL DEFAULT 'new', placed timestamp, wait interval);
            CREATE TABLE order_lines (order_id bigint REFERENCES orders ON DELETE CASCADE, sku text REFERENCES products, qty smallint NOT NULL, PRIMARY KEY (order_id, sku));
            CREATE TABLE shipments (id serial PRIMARY KEY, order_id bigint, sku text, FOREIGN KEY (order_id, sku) REFERENCES order_lines);
            CREATE TABLE readings (sku text, at timestamptz, value float8, PRIMARY KEY (sku, at));
            CREATE TABLE "Odd ""name"" ?:x" ("Key" int PRIMARY KEY, id text, "a.b ${HOME}" text, "_x" json);
            CREATE TABLE sessions (token text PRIMARY KEY);
            CREATE VIEW totals AS SELECT order_id, sum(qty * price) AS total FROM order_lines JOIN products USING (sku) GROUP BY order_id;
            INSERT INTO countries VALUES ('DE', 'Germany'), ('SE', 'Sweden');
            INSERT INTO customers (name, email, password_hash, country, born, joined, prefs)
              SELECT 'c' || n % 7, 'c' || n || '@example.com', 'the-hash', CASE WHEN n % 3 > 0 THEN 'DE' END, date '1990-01-01' + nullif(n % 4, 0),
                timestamptz '2024-01-01 00:00:00+02' + (n * 37 % 30) * interval '250 microseconds', jsonb_build_object('n', n % 2) FROM generate_series(1, 30) n;
            INSERT INTO addresses (customer_id, zip, ip) SELECT 1 + n % 5, '0' || n, '10.0.0.1' FROM generate_series(1, 9) n;
            INSERT INTO categories (parent, name) VALUES (NULL, 'all'), (1, 'some');
            INSERT INTO products SELECT 'p,~' || n, 1 + n % 2, n * 1.25, n * 9.5, 12345678901234567890.5 + n % 3 * 0.000000001, n % 4 / 10.0, ARRAY['t' || n % 3, 'q"\\', NULL], ARRAY[n] FROM generate_series(1, 12) n;
            INSERT INTO orders (customer_id, state, placed, wait) SELECT 1 + n % 4, (enum_range(NULL::state))[1 + n % 3], timestamp '2024-02-01' + n * interval '1 hour', '1 day' FROM generate_series(1, 12) n;
            INSERT INTO order_lines SELECT o, 'p,~' || p, o + p FROM generate_series(1, 11) o, generate_series(1, 2) p;
            INSERT INTO shipments (order_id, sku) VALUES (1, 'p,~1');
            INSERT INTO readings SELECT 's', timestamptz '2024-01-01 00:00:00Z' + n * interval '100 microseconds', n / 3.0 FROM generate_series(1, 9) n;
            INSERT INTO "Odd ""name"" ?:x" VALUES (1, 'i', 'v', '[1]');
            """;

    public static final List<String> SQLITE = List.of(
            "CREATE TABLE customers (customer_id INTEGER PRIMARY KEY, name TEXT NOT NULL COLLATE NOCASE, email TEXT UNIQUE, api_token TEXT, vip BOOLEAN NOT NULL DEFAULT 0, joined DATETIME DEFAULT CURRENT_TIMESTAMP, prefs JSON, photo BLOB)",
            "CREATE TABLE orders (id INTEGER PRIMARY KEY, customer_id INT NOT NULL REFERENCES customers, total DECIMAL(10, 2) CHECK (total >= 0))",
            "CREATE TABLE lines (order_id INT REFERENCES orders (id) ON DELETE CASCADE, n INT, note, PRIMARY KEY (order_id, n)) WITHOUT ROWID",
            "CREATE TABLE log (text TEXT)",
            "CREATE VIEW totals AS SELECT customer_id, sum(total) AS total FROM orders GROUP BY 1",
            "INSERT INTO customers (name, email, joined, prefs) VALUES ('Ann', 'a@example.com', '2024-01-01 10:00:00', '{\"n\": 1}'), ('ann', NULL, '2024-01-01T11:30:00+02:00', NULL), ('Bob', NULL, 1700000000, 'no json')",
            "INSERT INTO orders VALUES (1, 1, 1.5), (2, 1, 2), (3, 2, NULL)",
            "INSERT INTO lines VALUES (1, 2, 'x'), (1, 10, 'y'), (2, 1, NULL)",
            "INSERT INTO log VALUES ('a'), ('a'), ('b')");

    private Shop() {}
}
