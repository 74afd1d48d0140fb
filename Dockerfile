# Not yet built or run by this project.
#   docker build -t lamina .
#   docker run -p 127.0.0.1:8080:8080 -v "$PWD/examples/blog.yaml:/etc/lamina/api.yaml:ro" -v lamina:/data lamina
FROM maven:3-eclipse-temurin-25 AS build
WORKDIR /source
COPY . .
RUN mvn -B -q -Dquick -pl app -am package

FROM eclipse-temurin:25-jre
RUN useradd --system lamina && install -d -o lamina /data
COPY --from=build /source/app/target/lamina.jar /opt/lamina.jar
USER lamina
WORKDIR /data
VOLUME /data
ENV LAMINA_HOST=0.0.0.0
EXPOSE 8080
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=60", "-jar", "/opt/lamina.jar"]
CMD ["serve", "/etc/lamina/api.yaml"]
