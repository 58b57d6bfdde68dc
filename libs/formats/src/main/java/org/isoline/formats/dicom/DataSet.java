package org.isoline.formats.dicom;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The elements of a DICOM data set or of one item. Values stay where they are, and are read only when asked for. */
final class DataSet {
    private static final int ITEM = 0xFFFE_E000;
    private static final int ITEM_END = 0xFFFE_E00D;
    private static final int SEQUENCE_END = 0xFFFE_E0DD;
    private static final int UNDEFINED_LENGTH = -1;
    private static final int META_GROUP = 2;
    private static final int MAX_DEPTH = 16;
    private static final int MAX_TEXT_BYTES = 128;
    /** The value representations whose length takes four bytes. */
    private static final Set<String> LONG_FORM =
            Set.of("OB", "OD", "OF", "OL", "OV", "OW", "SQ", "SV", "UC", "UN", "UR", "UT", "UV");

    /** {@code explicit} says how the items within it are written. */
    private record Element(ByteBuffer bytes, boolean explicit) {}

    private final Map<Integer, Element> elements = new HashMap<>();

    private DataSet() {}

    /** Reads the file's meta group, which is always explicit and little-endian, and stops after it. */
    static DataSet meta(ByteBuffer in) {
        DataSet set = new DataSet();
        while (in.remaining() >= 8 && in.getShort(in.position()) == META_GROUP) {
            set.element(in, tag(in), true, 0);
        }
        return set;
    }

    /** An element that the end cuts short keeps what is there. */
    static DataSet of(ByteBuffer in, boolean explicit) {
        return of(in, explicit, 0);
    }

    private static DataSet of(ByteBuffer in, boolean explicit, int depth) {
        DataSet set = new DataSet();
        while (in.remaining() >= 8) {
            int tag = tag(in);
            if (tag == ITEM_END) {
                in.getInt();
                break;
            }
            set.element(in, tag, explicit, depth);
        }
        return set;
    }

    private static int tag(ByteBuffer in) {
        return in.getChar() << 16 | in.getChar();
    }

    private void element(ByteBuffer in, int tag, boolean explicit, int depth) {
        String representation = explicit ? "" + (char) in.get() + (char) in.get() : "";
        int length = explicit ? in.getChar() : in.getInt();
        if (LONG_FORM.contains(representation)) {
            length = in.remaining() < 4 ? 0 : in.getInt();
        }
        boolean explicitItems = explicit && !representation.equals("UN");
        if (length == UNDEFINED_LENGTH) {
            int start = in.position();
            items(in, explicitItems, depth + 1, false);
            elements.put(tag, new Element(in.slice(start, in.position() - start).order(in.order()), explicitItems));
        } else {
            elements.put(tag, new Element(take(in, length), explicitItems));
        }
    }

    private static ByteBuffer take(ByteBuffer in, int length) {
        int count = (int) Math.min(Integer.toUnsignedLong(length), in.remaining());
        ByteBuffer bytes = in.slice(in.position(), count).order(in.order());
        in.position(in.position() + count);
        return bytes;
    }

    /** Without {@code keep}, it only finds the sequence's end. */
    private static List<DataSet> items(ByteBuffer in, boolean explicit, int depth, boolean keep) {
        List<DataSet> items = new ArrayList<>();
        while (in.remaining() >= 8) {
            int tag = tag(in);
            int length = in.getInt();
            if (tag == SEQUENCE_END) {
                break;
            }
            if (tag != ITEM || depth > MAX_DEPTH) {
                throw new IllegalArgumentException("no item");
            }
            ByteBuffer item = length == UNDEFINED_LENGTH ? in : take(in, length);
            if (keep) {
                items.add(of(item, explicit, depth));
            } else if (length == UNDEFINED_LENGTH) {
                of(item, explicit, depth);
            }
        }
        return items;
    }

    /**
     * The items of a sequence.
     *
     * @throws IllegalArgumentException if it is damaged
     */
    List<DataSet> items(int tag) {
        Element element = elements.get(tag);
        return element == null ? List.of() : items(bytes(tag), element.explicit, 0, true);
    }

    /** The first item, or an empty one. */
    DataSet item(int tag) {
        return items(tag).stream().findFirst().orElseGet(DataSet::new);
    }

    /** None if the element is absent. */
    ByteBuffer bytes(int tag) {
        Element element = elements.get(tag);
        return element == null
                ? ByteBuffer.allocate(0)
                : element.bytes.duplicate().order(element.bytes.order());
    }

    String text(int tag) {
        ByteBuffer bytes = bytes(tag);
        return StandardCharsets.ISO_8859_1
                .decode(bytes.limit(Math.min(bytes.limit(), MAX_TEXT_BYTES)))
                .toString()
                .trim();
    }

    /** A decimal string. */
    double decimal(int tag, double otherwise) {
        String text = text(tag);
        return text.isEmpty() ? otherwise : Double.parseDouble(text.replace(',', '.'));
    }

    /** An unsigned number of two or four bytes; 0 if it is absent. */
    long whole(int tag) {
        ByteBuffer bytes = bytes(tag);
        return bytes.limit() == 2 ? bytes.getChar() : bytes.limit() == 4 ? Integer.toUnsignedLong(bytes.getInt()) : 0;
    }
}
