package org.isoline.cli;

import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.Recording;
import picocli.CommandLine;

/** Refuses an argument that cannot be a stream's id. */
final class StreamId implements CommandLine.ITypeConverter<String> {
    @Override
    public String convert(String text) {
        try {
            Recording.checkStreamId(text);
            return text;
        } catch (ImpossibleException e) {
            throw new CommandLine.TypeConversionException(String.valueOf(e.getMessage()));
        }
    }
}
