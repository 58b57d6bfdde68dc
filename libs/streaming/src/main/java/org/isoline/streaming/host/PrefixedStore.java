package org.isoline.streaming.host;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** One kind of entry in the store. Its keys are {@code kind/name}. */
final class PrefixedStore {
    private final KeyValueStore<String, byte[]> store;
    private final String prefix;

    PrefixedStore(KeyValueStore<String, byte[]> store, String kind) {
        this.store = store;
        this.prefix = kind + "/";
    }

    Optional<byte[]> get(String name) {
        return Optional.ofNullable(store.get(prefix + name));
    }

    void put(String name, byte[] value) {
        store.put(prefix + name, value);
    }

    void delete(String name) {
        store.delete(prefix + name);
    }

    /** The entries {@code name/0}, {@code name/1} and so on, up to the first that is missing. */
    List<byte[]> series(String name) {
        return Stream.iterate(0, i -> i + 1)
                .map(i -> get(name + "/" + i))
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .toList();
    }

    void deleteSeriesFrom(String name, int first) {
        for (int i = first; get(name + "/" + i).isPresent(); i++) {
            delete(name + "/" + i);
        }
    }

    List<String> names() {
        List<String> names = new ArrayList<>();
        try (StringSerializer serializer = new StringSerializer();
                KeyValueIterator<String, byte[]> entries = store.prefixScan(prefix, serializer)) {
            entries.forEachRemaining(entry -> names.add(entry.key.substring(prefix.length())));
        }
        return names;
    }
}
