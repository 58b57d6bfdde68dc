package org.isoline.formats.annotation;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.isoline.formats.FormatException;

/** The MIT annotation format: 16-bit words, each a 6-bit code over a 10-bit step in time. */
public final class AnnotationFile {
    /** The symbol of each code. */
    static final String SYMBOLS = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";

    static final int NOTE = 22;
    static final int SKIP = 59;
    static final int NUM = 60;
    static final int AUX = 63;
    private static final Pattern DEFINITION = Pattern.compile("(?s)([1-4]?\\d) (\\S)(\\s.*)?");

    private AnnotationFile() {}

    /** The labels, without the notes at sample 0 by which a file describes itself. */
    public static List<Annotation> read(Path file) {
        List<Annotation> annotations = new ArrayList<>();
        char[] symbols = (SYMBOLS + " ".repeat(SKIP - SYMBOLS.length())).toCharArray();
        try {
            ByteBuffer words = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
            long sample = 0;
            for (int word = words.getChar(); word != 0; word = words.hasRemaining() ? words.getChar() : 0) {
                int code = word >> 10;
                int value = word & 0x3FF;
                if (code == SKIP) {
                    sample += (words.getShort() << 16) | words.getChar();
                } else if (code == AUX) {
                    byte[] text = new byte[value + value % 2];
                    words.get(text);
                    Matcher definition = DEFINITION.matcher(new String(text, 0, value, StandardCharsets.ISO_8859_1));
                    if (annotations.isEmpty() && definition.matches()) {
                        symbols[Integer.parseInt(definition.group(1))] =
                                definition.group(2).charAt(0);
                    } else if (!annotations.isEmpty()) {
                        Annotation noted = annotations.remove(annotations.size() - 1);
                        annotations.add(new Annotation(
                                noted.sample(),
                                noted.symbol(),
                                new String(text, 0, value, StandardCharsets.ISO_8859_1).replace("\0", "")));
                    }
                } else if (code < SKIP) {
                    sample += value;
                    if (code > 0 && !(code == NOTE && sample == 0 && annotations.isEmpty())) {
                        annotations.add(new Annotation(sample, symbols[code]));
                    }
                }
            }
        } catch (IOException e) {
            throw new FormatException(file, e);
        } catch (BufferUnderflowException e) {
            throw new FormatException(file, "ends within an annotation; get the file again");
        }
        return annotations;
    }
}
