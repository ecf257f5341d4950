<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.homeward</groupId>
    <artifactId>homeward-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>homeward-simulator</artifactId>
  <description>Simulated robots</description>

  <dependencies>
    <dependency>
      <groupId>dev.homeward</groupId>
      <artifactId>homeward-solver</artifactId>
    </dependency>
  </dependencies>
</project>
