package org.isoline.streaming.host;

import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.internals.InMemoryKeyValueStore;
import org.apache.kafka.streams.state.internals.WrappedStateStore;
import org.jspecify.annotations.Nullable;

/**
 * The memory beneath a task's store. It lets an entry go to the changelog alone, or stay here alone: a live stage
 * already holds all that its snapshot and its journal say, and copies of them would double a bed's memory.
 */
class TaskStore extends InMemoryKeyValueStore {
    private boolean passesOver;

    TaskStore() {
        super(StageTopology.STORE);
    }

    static KeyValueBytesStoreSupplier supplier(Supplier<TaskStore> stores) {
        return new KeyValueBytesStoreSupplier() {
            @Override
            public String name() {
                return StageTopology.STORE;
            }

            @Override
            public KeyValueStore<Bytes, byte[]> get() {
                return stores.get();
            }

            @Override
            public String metricsScope() {
                return "in-memory";
            }
        };
    }

    /** Kafka Streams hands a store over in wrappers, one of which writes the changelog. */
    static TaskStore beneath(StateStore store) {
        return store instanceof WrappedStateStore<?, ?, ?> wrapper ? beneath(wrapper.wrapped()) : (TaskStore) store;
    }

    /** Keeps nothing of what is put through the wrappers meanwhile. */
    void logOnly(Runnable puts) {
        passesOver = true;
        try {
            puts.run();
        } finally {
            passesOver = false;
        }
    }

    /** Sets an entry, or with null removes it, and leaves the changelog as it is. */
    void putLocally(String key, byte @Nullable [] value) {
        super.put(Bytes.wrap(key.getBytes(StandardCharsets.UTF_8)), value);
    }

    @Override
    public synchronized void put(Bytes key, byte[] value) {
        if (!passesOver) {
            super.put(key, value);
        }
    }
}
