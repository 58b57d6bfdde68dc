package org.isoline.storage;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.isoline.formats.FormatException;
import org.isoline.streaming.ServiceException;

/** The blocks that an Avro container file had when this was made. It keeps no file open. */
final class Container {
    /** A search wants only the start of a block, so little is inflated ahead. */
    private static final DecoderFactory DECODERS = new DecoderFactory().configureDecoderBufferSize(512);

    private static final int LONGEST_SCHEMA_BYTES = 1 << 16;

    private final SeriesFile file;
    private final boolean closed;
    private final List<Block> blocks = new ArrayList<>();
    private String schema = "";

    private record Block(int count, long position, int length) {}

    /** Reads one record. */
    interface RecordReader<T> {
        T read(BinaryDecoder in) throws IOException;
    }

    Container(SeriesFile file) {
        this(file, Integer.MAX_VALUE);
    }

    /** Only its first blocks, up to {@code mostBlocks}. */
    Container(SeriesFile file, int mostBlocks) {
        this.file = file;
        // Asked first: a file that is closed after this may still be read with its last block half written.
        closed = Files.exists(file.closed());
        try (FileChannel channel = open()) {
            index(new FileWindow(channel), mostBlocks);
        } catch (EOFException cutShort) {
            if (closed) {
                throw damaged("it is cut short");
            }
        } catch (NoSuchFileException expiredMeanwhile) {
            blocks.clear();
        } catch (IOException e) {
            throw new FormatException(file.closed(), e);
        } catch (RuntimeException e) {
            throw damaged(ServiceException.rootMessage(e));
        }
    }

    int blockCount() {
        return blocks.size();
    }

    /** The first records of a block, up to {@code most}, through the reader for the file's schema. */
    <T> List<T> read(int index, int most, Function<String, RecordReader<T>> readerFor) {
        Block block = blocks.get(index);
        Inflater inflater = new Inflater(true);
        try (FileChannel channel = open()) {
            RecordReader<T> reader = readerFor.apply(schema);
            byte[] bytes = readAt(channel, block.position, block.length + ContainerEncoder.SYNC.length);
            if (!Arrays.equals(Arrays.copyOfRange(bytes, block.length, bytes.length), ContainerEncoder.SYNC)) {
                throw new IOException("a block has no sync marker");
            }
            BinaryDecoder in =
                    DECODERS.binaryDecoder(new InflaterInputStream(new ByteArrayInputStream(bytes), inflater), null);
            List<T> records = new ArrayList<>();
            while (records.size() < Math.min(most, block.count)) {
                records.add(reader.read(in));
            }
            return records;
        } catch (NoSuchFileException e) {
            throw new FormatException(file.closed(), "was removed while it was read");
        } catch (IOException | RuntimeException e) {
            throw damaged(ServiceException.rootMessage(e));
        } finally {
            inflater.end();
        }
    }

    private FileChannel open() throws IOException {
        return closed ? FileChannel.open(file.closed()) : file.read();
    }

    private void index(FileWindow bytes, int mostBlocks) throws IOException {
        BinaryDecoder in = DecoderFactory.get().directBinaryDecoder(bytes, null);
        in.readFixed(new byte[DataFileConstants.MAGIC.length]);
        for (long left = in.readMapStart(); left > 0; left = left > 1 ? left - 1 : in.mapNext()) {
            String key = readText(in);
            String value = readText(in);
            schema = key.equals(DataFileConstants.SCHEMA) ? value : schema;
        }
        in.readFixed(new byte[DataFileConstants.SYNC_SIZE]);
        while (bytes.position() < bytes.size() && blocks.size() < mostBlocks) {
            int count = in.readInt();
            int length = in.readInt();
            Block block = new Block(count, bytes.position(), length);
            bytes.moveTo(block.position + length + DataFileConstants.SYNC_SIZE);
            if (count <= 0 || length <= 0 || bytes.position() > bytes.size()) {
                throw new EOFException();
            }
            blocks.add(block);
        }
    }

    /** Avro would allocate whatever length a damaged file gives. */
    private static String readText(BinaryDecoder in) throws IOException {
        byte[] text = new byte[Objects.checkIndex(in.readInt(), LONGEST_SCHEMA_BYTES)];
        in.readFixed(text);
        return new String(text, StandardCharsets.UTF_8);
    }

    private static byte[] readAt(FileChannel channel, long position, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        while (bytes.hasRemaining()) {
            if (channel.read(bytes, position + bytes.position()) < 0) {
                throw new EOFException();
            }
        }
        return bytes.array();
    }

    private FormatException damaged(String how) {
        return new FormatException(file.closed(), "is damaged (" + how + "); restore it from a backup, or remove it");
    }
}
