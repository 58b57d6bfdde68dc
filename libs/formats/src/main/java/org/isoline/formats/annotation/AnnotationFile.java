package org.isoline.formats.annotation;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.isoline.formats.FormatException;

/** The MIT annotation format: 16-bit words, each a 6-bit code over a 10-bit step in time. */
public final class AnnotationFile {
    private static final String SYMBOLS = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";
    private static final int SKIP = 59;
    private static final int AUX = 63;

    private AnnotationFile() {}

    public static List<Annotation> read(Path file) {
        List<Annotation> annotations = new ArrayList<>();
        try {
            ByteBuffer words = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
            long sample = 0;
            for (int word = words.getChar(); word != 0; word = words.hasRemaining() ? words.getChar() : 0) {
                int code = word >> 10;
                int value = word & 0x3FF;
                if (code == SKIP) {
                    sample += words.getShort() << 16 | words.getChar();
                } else if (code == AUX) {
                    words.get(new byte[value + value % 2]);
                } else if (code < SKIP) {
                    sample += value;
                    if (code > 0) {
                        annotations.add(new Annotation(sample, code < SYMBOLS.length() ? SYMBOLS.charAt(code) : ' '));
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
