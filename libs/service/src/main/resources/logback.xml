<configuration>
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %-5level %logger{0}: %msg%n</pattern>
    </encoder>
  </appender>
  <logger name="org.isoline" level="${ISOLINE_LOG_LEVEL:-INFO}"/>
  <!-- The embedded broker logs errors for requests that are retried by design: appends, and those during its start. -->
  <logger name="kafka.server.ControllerApis" level="OFF"/>
  <logger name="kafka.server.ReplicaManager" level="OFF"/>
  <logger name="org.apache.kafka.clients.NetworkClient" level="${ISOLINE_LIBRARY_LOG_LEVEL:-OFF}"/>
  <!-- At lower levels these would log tokens and headers, so no setting reaches them. -->
  <logger name="io.micronaut.security" level="ERROR"/>
  <logger name="io.micronaut.http" level="ERROR"/>
  <logger name="io.micronaut.context" level="ERROR"/>
  <logger name="io.netty" level="ERROR"/>
  <!-- Kafka warns of every retry, and Isoline reports what is left of them in its own words. -->
  <root level="${ISOLINE_LIBRARY_LOG_LEVEL:-ERROR}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
