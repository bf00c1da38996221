# mvn package -DskipTests && docker build -t IMAGE .
#
# The jar is built outside, so the image holds the very file that was tested.
ARG JDK_IMAGE=eclipse-temurin:17-jdk
# Any base with glibc and zlib will do; it needs no shell.
ARG BASE_IMAGE=debian:stable-slim

FROM ${JDK_IMAGE} AS runtime
# jdk.crypto.ec is loaded as a service, so jdeps does not list it, but TLS needs it.
RUN ["jlink", "--output", "/runtime", \
     "--add-modules", "java.base,java.logging,java.naming,java.sql,java.xml,jdk.crypto.ec,jdk.httpserver,jdk.management,jdk.unsupported", \
     "--strip-java-debug-attributes", "--no-header-files", "--no-man-pages"]

FROM ${BASE_IMAGE}
LABEL org.opencontainers.image.title="matrix-user-operator" \
      org.opencontainers.image.description="Keeps the accounts of a Synapse homeserver equal to what is declared in Git."
COPY --from=runtime /runtime /opt/java
COPY --chmod=644 deploy/jvm.options target/matrix-user-operator.jar /opt/
ENV LANG=C.UTF-8 MATRIXOPS_HTTP_ADDRESS=0.0.0.0:8080
USER 65532:65532
EXPOSE 8080
ENTRYPOINT ["/opt/java/bin/java", "@/opt/jvm.options", "-jar", "/opt/matrix-user-operator.jar"]
CMD ["run"]
