package org.isoline.streaming.host;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The entries {@code kind/streamId/0}, {@code kind/streamId/1} and so on of a live recording. They are in the changelog
 * alone, so this counts them.
 */
final class StoredSeries {
    /** Holds the place of an entry whose content is of no more use, so that its key is still deleted one day. */
    private static final byte[] SPENT = {};

    private final KeyValueStore<String, byte[]> store;
    private final TaskStore memory;
    private final String prefix;
    private int count;

    StoredSeries(KeyValueStore<String, byte[]> store, String kind, String streamId) {
        this.store = store;
        this.memory = TaskStore.beneath(store);
        this.prefix = kind + "/" + streamId + "/";
    }

    /** Takes what an earlier owner has left out of the task's memory. */
    List<byte[]> take() {
        List<byte[]> values = new ArrayList<>();
        for (byte[] value = store.get(prefix + count); value != null; value = store.get(prefix + count)) {
            memory.putLocally(prefix + count++, null);
            if (value.length > 0) {
                values.add(value);
            }
        }
        return values;
    }

    /** Overwrites an entry, or adds the next. */
    void put(int index, byte[] value) {
        memory.logOnly(() -> store.put(prefix + index, value));
        count = Math.max(count, index + 1);
    }

    void deleteFrom(int first) {
        for (int index = first; index < count; index++) {
            store.delete(prefix + index);
        }
        count = Math.min(count, first);
    }

    /** Leaves the series in the task's memory for its next owner, with this in place of its content. */
    void leave(Optional<byte[]> content) {
        for (int index = 0; index < count; index++) {
            memory.putLocally(prefix + index, index == 0 ? content.orElse(SPENT) : SPENT);
        }
    }
}
