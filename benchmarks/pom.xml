<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.isoline</groupId>
    <artifactId>isoline-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>isoline-benchmarks</artifactId>
  <description>Benchmarks of the methods and of the whole system.</description>
</project>
