package org.isoline.storage;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.formats.FormatException;
import org.isoline.streaming.ServiceException;
import org.jspecify.annotations.Nullable;

/**
 * One commit, in one file that is replaced at once: how far the topics have been read, the state of the live
 * recordings, and the bytes that the commit adds to each file. Those are written to their files only afterwards, and
 * writing them again after a crash changes nothing. So a file never holds what would have to be taken back.
 */
final class Checkpoint implements Stateful {
    private static final int SYNCING_THREADS = 8;

    final Map<String, Long> offsets = new TreeMap<>();
    final List<Append> appends = new ArrayList<>();
    /** The files that are still open after the appends. */
    final List<String> openFiles = new ArrayList<>();

    byte[] recordings = new byte[0];

    /** {@code file} is the name that it has once it is closed, from the archive's root. */
    @SuppressWarnings("ArrayRecordComponent")
    record Append(String file, long position, byte[] bytes, boolean closes) {
        private static final Append NONE = new Append("", 0, new byte[0], false);

        private static Append through(State state, @Nullable Append value) {
            Append append = Objects.requireNonNullElse(value, NONE);
            return new Append(
                    state.text(append.file),
                    state.number(append.position),
                    state.bytes(append.bytes),
                    state.flag(append.closes));
        }
    }

    /** A blank one, if nothing was ever committed. */
    static Checkpoint load(ArchiveFolder folder) throws IOException {
        Checkpoint checkpoint = new Checkpoint();
        if (Files.exists(fileOf(folder))) {
            byte[] bytes = Files.readAllBytes(fileOf(folder));
            int length = bytes.length - Long.BYTES;
            if (length < 0 || ByteBuffer.wrap(bytes).getLong(length) != checksum(bytes, length)) {
                throw new FormatException(fileOf(folder), "is damaged; restore the archive from a backup");
            }
            State.load(checkpoint, Arrays.copyOf(bytes, length));
        }
        return checkpoint;
    }

    void store(ArchiveFolder folder) throws IOException {
        byte[] state = State.save(this);
        Durable.replace(
                fileOf(folder),
                ByteBuffer.allocate(state.length + Long.BYTES)
                        .put(state)
                        .putLong(checksum(state, state.length))
                        .array());
    }

    /** Writes the appends to their files, and stores this checkpoint without them. */
    void apply(ArchiveFolder folder) throws IOException {
        if (appends.isEmpty()) {
            return;
        }
        Set<Path> written = new HashSet<>();
        Set<Path> renamedIn = new HashSet<>();
        List<SeriesFile> closing = new ArrayList<>();
        for (Append append : appends) {
            SeriesFile file = new SeriesFile(folder.root().resolve(append.file));
            // Closed before a crash, or removed by hand.
            if (Files.exists(file.closed()) || (append.position > 0 && !Files.exists(file.open()))) {
                continue;
            }
            Path parent = requireNonNull(file.open().getParent());
            if (append.position == 0) {
                Files.createDirectories(parent);
                Stream.iterate(parent, path -> !path.equals(folder.root()), Path::getParent)
                        .forEach(written::add);
            }
            write(file.open(), append);
            written.add(file.open());
            if (append.closes) {
                closing.add(file);
                renamedIn.add(parent);
            }
        }
        forceAll(written);
        for (SeriesFile file : closing) {
            Files.move(file.open(), file.closed(), StandardCopyOption.ATOMIC_MOVE);
        }
        forceAll(renamedIn);
        appends.clear();
        store(folder);
    }

    /** Has the next {@link #apply} close the files that an earlier run has left open. */
    void closeOpenFiles() {
        openFiles.forEach(file -> appends.add(new Append(file, Long.MAX_VALUE, new byte[0], true)));
        openFiles.clear();
    }

    private static void write(Path file, Append append) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            for (ByteBuffer bytes = ByteBuffer.wrap(append.bytes); bytes.hasRemaining(); ) {
                channel.write(bytes, append.position + bytes.position());
            }
        }
    }

    /** Several at a time, since each waits for the disk and a large ward has thousands. */
    private static void forceAll(Set<Path> paths) throws IOException {
        Queue<Path> left = new ConcurrentLinkedQueue<>(paths);
        Callable<Boolean> forcing = () -> {
            for (Path path = left.poll(); path != null; path = left.poll()) {
                Durable.force(path);
            }
            return true;
        };
        ExecutorService pool =
                Executors.newFixedThreadPool(SYNCING_THREADS, work -> new Thread(work, "isoline-archive-sync"));
        try {
            for (Future<Boolean> done :
                    pool.invokeAll(Collections.nCopies(Math.min(SYNCING_THREADS, paths.size()), forcing))) {
                done.get();
            }
        } catch (ExecutionException e) {
            throw new IOException(ServiceException.rootMessage(e), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("interrupted", e);
        } finally {
            pool.shutdown();
        }
    }

    private static Path fileOf(ArchiveFolder folder) {
        return folder.root().resolve("checkpoint");
    }

    private static long checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return crc.getValue();
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.each(new ArrayList<>(offsets.keySet()), (s, known) -> {
            String partition = s.text(Objects.requireNonNullElse(known, ""));
            offsets.put(partition, s.number(offsets.getOrDefault(partition, 0L).longValue()));
            return partition;
        });
        recordings = state.bytes(recordings);
        state.each(openFiles, (s, file) -> s.text(Objects.requireNonNullElse(file, "")));
        state.each(appends, Append::through);
    }
}
