<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.lamina</groupId>
    <artifactId>lamina-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>
  <artifactId>lamina-examples</artifactId>
  <description>Programs that use Lamina as a library.</description>

  <dependencies>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-schema</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-adapters-http</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-adapters-sql</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-adapters-memory</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-adapters-graphql</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-client</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lamina</groupId>
      <artifactId>lamina-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.swagger.parser.v3</groupId>
      <artifactId>swagger-parser</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
