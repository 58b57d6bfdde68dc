package org.isoline.cli;

import picocli.CommandLine;

/** Reads the size of a simulated ward. */
final class BedCount implements CommandLine.ITypeConverter<Integer> {
    private static final int MAX_BEDS = 10_000;

    @Override
    public Integer convert(String text) {
        int beds = text.matches("\\+?\\d{1,9}") ? Integer.parseInt(text) : 0;
        if (beds < 1 || beds > MAX_BEDS) {
            throw new CommandLine.TypeConversionException("it must be from 1 to " + MAX_BEDS);
        }
        return beds;
    }
}
