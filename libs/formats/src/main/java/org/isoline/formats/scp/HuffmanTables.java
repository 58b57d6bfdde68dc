package org.isoline.formats.scp;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The Huffman tables of section 2. A code gives a value, or says that one follows, or switches to another table. */
final class HuffmanTables {
    private static final int USE_DEFAULT = 19_999;
    private static final int MAX_BITS = 32;
    private static final int LARGEST_DEFAULT_CODED = 8;

    /** {@code value} is a table's number, from 1, if the code switches. */
    private record Code(int valueBits, boolean switches, int value) {}

    /** Each table's codes by their prefix, with a 1 before it to mark its length. */
    private final List<Map<Long, Code>> tables = new ArrayList<>();

    HuffmanTables(ByteBuffer section) {
        int count = section.getChar();
        if (count == USE_DEFAULT) {
            tables.add(defaultTable());
            return;
        }
        while (tables.size() < count) {
            Map<Long, Code> table = new HashMap<>();
            for (int left = section.getChar(); left > 0; left--) {
                int prefixBits = Byte.toUnsignedInt(section.get());
                int allBits = Byte.toUnsignedInt(section.get());
                boolean switches = section.get() == 0;
                int value = section.getShort();
                // A prefix is stored with its first bit lowest.
                long prefix = Integer.toUnsignedLong(Integer.reverse(section.getInt())) >>> (MAX_BITS - prefixBits);
                if (prefixBits > MAX_BITS || allBits < prefixBits || allBits - prefixBits > MAX_BITS || allBits == 0) {
                    throw new IllegalArgumentException("impossible code");
                }
                table.put(1L << prefixBits | prefix, new Code(allBits - prefixBits, switches, value));
            }
            tables.add(table);
        }
    }

    /** 0 is a zero; n is n ones, a zero and its sign; nine ones and one more bit come before 8 or 16 plain bits. */
    private static Map<Long, Code> defaultTable() {
        Map<Long, Code> table = new HashMap<>(Map.of(0b10L, new Code(0, false, 0)));
        long ones = 1;
        for (int size = 1; size <= LARGEST_DEFAULT_CODED; size++) {
            ones = ones << 1 | 1;
            table.put(ones << 2, new Code(0, false, size));
            table.put(ones << 2 | 1, new Code(0, false, -size));
        }
        table.put(ones << 2 | 0b10, new Code(8, false, 0));
        table.put(ones << 2 | 0b11, new Code(16, false, 0));
        return table;
    }

    /** Fewer values than {@code count} if the bytes end. */
    int[] decode(ByteBuffer bytes, long count) {
        IntStream.Builder values = IntStream.builder();
        Map<Long, Code> table = tables.get(0);
        long end = 8L * bytes.limit();
        long prefix = 1;
        for (long at = 0, done = 0; done < count; ) {
            Code code = table.get(prefix);
            if (at + (code == null ? 1 : code.valueBits) > end) {
                break;
            }
            if (code == null) {
                prefix = prefix << 1 | bit(bytes, at++);
                if (prefix >>> MAX_BITS > 1) {
                    throw new IllegalArgumentException("no such code");
                }
                continue;
            }
            // Plain bits are in two's complement.
            int value = code.valueBits == 0 ? code.value : -bit(bytes, at);
            for (int i = 0; i < code.valueBits; i++) {
                value = value << 1 | bit(bytes, at++);
            }
            if (code.switches) {
                table = tables.get(code.value - 1);
            } else {
                values.add(value);
                done++;
            }
            prefix = 1;
        }
        return values.build().toArray();
    }

    private static int bit(ByteBuffer bytes, long at) {
        return bytes.get((int) (at >> 3)) >> (7 - (int) (at & 7)) & 1;
    }
}
