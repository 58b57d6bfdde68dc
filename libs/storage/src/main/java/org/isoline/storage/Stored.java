package org.isoline.storage;

import java.time.Instant;

/** A record of the archive, with the time at which it reached Kafka. */
public record Stored<T>(T content, Instant arrivedAt) {}
