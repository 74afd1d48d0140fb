# PostgreSQL and a MongoDB replica set of one member, for trying Lamina on this machine:
#
#   docker compose -f examples/compose.yaml up -d --wait
#   bin/lamina serve examples/blog.yaml --storage postgres://lamina:lamina@localhost/blog
#   bin/lamina serve examples/blog.yaml --storage 'mongodb://localhost/blog?directConnection=true'
services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: lamina
      POSTGRES_PASSWORD: lamina
      POSTGRES_DB: blog
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "lamina", "-d", "blog"]
      interval: 2s
      retries: 30

  mongo:
    image: mongo:8.0
    command: ["--replSet", "lamina", "--bind_ip_all"]
    ports: ["127.0.0.1:27017:27017"]
    volumes: ["mongo:/data/db"]
    healthcheck:
      # The first check also starts the replica set, without which there are no transactions.
      test:
        - CMD
        - mongosh
        - --quiet
        - --eval
        - >-
          try { rs.status() } catch (e) { rs.initiate({_id: "lamina", members: [{_id: 0, host: "localhost:27017"}]}) };
          quit(db.hello().isWritablePrimary ? 0 : 1)
      interval: 2s
      retries: 30

volumes:
  postgres:
  mongo:
