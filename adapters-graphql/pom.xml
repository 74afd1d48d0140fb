<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.lamina</groupId>
    <artifactId>lamina-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>
  <artifactId>lamina-adapters-graphql</artifactId>
  <description>GraphQL over the same use cases.</description>

  <dependencies>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-domain</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-query</artifactId>
    </dependency>
    <dependency>
      <groupId>com.graphql-java</groupId>
      <artifactId>graphql-java</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-schema</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-adapters-memory</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <executions>
          <execution>
            <id>arrows</id>
            <goals>
              <goal>enforce</goal>
            </goals>
            <configuration>
              <rules>
                <bannedDependencies>
                  <excludes>
                    <exclude>dev.lamina:*:*:*:compile</exclude>
                    <exclude>dev.lamina:*:*:*:runtime</exclude>
                    <exclude>dev.lamina:*:*:*:provided</exclude>
                  </excludes>
                  <includes>
                    <include>dev.lamina:lamina-domain</include>
                    <include>dev.lamina:lamina-query</include>
                  </includes>
                </bannedDependencies>
              </rules>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
