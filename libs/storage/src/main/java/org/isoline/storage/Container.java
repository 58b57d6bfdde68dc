package org.isoline.storage;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.isoline.formats.FormatException;
import org.isoline.streaming.ServiceException;

/** The blocks that an Avro container file had when this was made. It keeps no file open. */
final class Container {
    private static final int LONGEST_HEADER = 1 << 16;
    private static final int LONGEST_BLOCK_HEAD = 20;

    private final SeriesFile file;
    private final List<Block> blocks = new ArrayList<>();
    private String schema = "";

    private record Block(int count, long position, int length) {}

    /** Reads one record. */
    interface RecordReader<T> {
        T read(BinaryDecoder in) throws IOException;
    }

    Container(SeriesFile file) {
        this.file = file;
        // Asked first: a file that is closed after this may still be read with its last block half written.
        boolean closed = Files.exists(file.closed());
        try (FileChannel channel = file.read()) {
            index(channel);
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

    String schema() {
        return schema;
    }

    int blockCount() {
        return blocks.size();
    }

    /** The first records of a block, up to {@code most}. */
    <T> List<T> read(int index, int most, RecordReader<T> reader) {
        Block block = blocks.get(index);
        Inflater inflater = new Inflater(true);
        try (FileChannel channel = file.read()) {
            byte[] bytes = readAt(channel, block.position, block.length + ContainerEncoder.SYNC.length);
            if (!Arrays.equals(Arrays.copyOfRange(bytes, block.length, bytes.length), ContainerEncoder.SYNC)) {
                throw new IOException("a block has no sync marker");
            }
            BinaryDecoder in = DecoderFactory.get()
                    .binaryDecoder(new InflaterInputStream(new ByteArrayInputStream(bytes), inflater, 8192), null);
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

    private void index(FileChannel channel) throws IOException {
        long size = channel.size();
        int headerRoom = (int) Math.min(LONGEST_HEADER, size);
        ByteArrayInputStream head = new ByteArrayInputStream(readAt(channel, 0, headerRoom));
        BinaryDecoder header = DecoderFactory.get().directBinaryDecoder(head, null);
        header.skipFixed(DataFileConstants.MAGIC.length);
        for (long left = header.readMapStart(); left > 0; left = left > 1 ? left - 1 : header.mapNext()) {
            String key = header.readString();
            String value = header.readString();
            schema = key.equals(DataFileConstants.SCHEMA) ? value : schema;
        }
        header.readFixed(new byte[DataFileConstants.SYNC_SIZE]);
        for (long position = (long) headerRoom - head.available(); position < size; ) {
            int headLength = (int) Math.min(LONGEST_BLOCK_HEAD, size - position);
            ByteArrayInputStream bytes = new ByteArrayInputStream(readAt(channel, position, headLength));
            BinaryDecoder in = DecoderFactory.get().directBinaryDecoder(bytes, null);
            int count = in.readInt();
            int length = in.readInt();
            Block block = new Block(count, position + headLength - bytes.available(), length);
            position = block.position + length + DataFileConstants.SYNC_SIZE;
            if (count <= 0 || length <= 0 || position > size) {
                throw new EOFException();
            }
            blocks.add(block);
        }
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
