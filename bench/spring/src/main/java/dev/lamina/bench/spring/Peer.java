package dev.lamina.bench.spring;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.data.repository.CrudRepository;
import org.springframework.data.rest.core.annotation.RepositoryRestResource;

/**
 * Serves the benchmark's items through Spring Data REST, for comparison. Its list is a plain finder, so that it runs no
 * count query.
 */
@SpringBootApplication
@EnableJpaRepositories(considerNestedRepositories = true)
public class Peer {
    @Entity(name = "Item")
    @Table(name = "items")
    public static class Item {
        @Id
        public String id;

        public String name;
        public long shelf;
        public double price;
        public boolean active;
        public String owner;
        public String maker;
        public Instant created;
    }

    @RepositoryRestResource(path = "items")
    public interface Items extends CrudRepository<Item, String> {
        List<Item> findTop20ByShelfOrderById(long shelf);
    }

    public static void main(String[] arguments) {
        SpringApplication.run(Peer.class, arguments);
    }
}
