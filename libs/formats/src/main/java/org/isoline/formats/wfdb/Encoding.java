package org.isoline.formats.wfdb;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;

/** The formats of a signal file. Each but FLAC packs a fixed number of samples into a fixed number of bytes. */
enum Encoding {
    NOTHING(0, 0, 1, 1),
    DIFFERENCES(8, 32, 1, 1),
    INT16(16, 16, 1, 2),
    INT24(24, 24, 1, 3),
    INT32(32, 32, 1, 4),
    INT16_BIG_ENDIAN(61, 16, 1, 2),
    OFFSET8(80, 8, 1, 1),
    OFFSET16(160, 16, 1, 2),
    PACKED12(212, 12, 2, 3),
    SPLIT10(310, 10, 3, 4),
    PACKED10(311, 10, 3, 4),
    FLAC8(508, 8, 1, 1),
    FLAC16(516, 16, 1, 2),
    FLAC24(524, 24, 1, 3);

    final int number;
    /** The count that marks a missing sample: the lowest that the format can hold. */
    final int invalid;

    final int groupSamples;
    final int groupBytes;

    Encoding(int number, int bits, int groupSamples, int groupBytes) {
        this.number = number;
        this.invalid = -1 << (bits - 1);
        this.groupSamples = groupSamples;
        this.groupBytes = groupBytes;
    }

    static Optional<Encoding> numbered(int number) {
        return Arrays.stream(values())
                .filter(encoding -> encoding.number == number)
                .findFirst();
    }

    static String numbers() {
        return Arrays.stream(values())
                .skip(1)
                .map(encoding -> Integer.toString(encoding.number))
                .collect(Collectors.joining(", "));
    }

    boolean isFlac() {
        return number > 500;
    }

    /** The samples that lie whole within so many bytes. */
    long samplesIn(long bytes) {
        long rest = bytes % groupBytes;
        return bytes / groupBytes * groupSamples
                + (groupSamples == 1 || rest < 2 ? 0 : this == PACKED10 ? rest - 1 : 1);
    }

    /** Unpacks whole groups, until at least {@code count} samples are there. */
    void unpack(byte[] b, int[] out, int count) {
        switch (this) {
            case PACKED12 -> {
                for (int n = 0, i = 0; n < count; n += 2, i += 3) {
                    out[n] = (b[i + 1] << 28 >> 20) | (b[i] & 0xFF);
                    out[n + 1] = ((b[i + 1] & ~0xF) << 4) | (b[i + 2] & 0xFF);
                }
            }
            case SPLIT10 -> {
                for (int n = 0, i = 0; n < count; n += 3, i += 4) {
                    out[n] = int16(b, i) << 21 >> 22;
                    out[n + 1] = int16(b, i + 2) << 21 >> 22;
                    out[n + 2] = (b[i + 3] >> 3 << 5) | ((b[i + 1] & 0xFF) >> 3);
                }
            }
            case PACKED10 -> {
                for (int n = 0, i = 0; n < count; n += 3, i += 4) {
                    out[n] = int32(b, i) << 22 >> 22;
                    out[n + 1] = int32(b, i) << 12 >> 22;
                    out[n + 2] = int32(b, i) << 2 >> 22;
                }
            }
            case INT16 -> {
                for (int n = 0; n < count; n++) {
                    out[n] = int16(b, 2 * n);
                }
            }
            default -> {
                for (int n = 0; n < count; n++) {
                    out[n] = single(b, n * groupBytes);
                }
            }
        }
    }

    private int single(byte[] b, int i) {
        return switch (this) {
            case DIFFERENCES -> b[i];
            case INT24 -> (b[i + 2] << 16) | (int16(b, i) & 0xFFFF);
            case INT32 -> int32(b, i);
            case INT16_BIG_ENDIAN -> (b[i] << 8) | (b[i + 1] & 0xFF);
            case OFFSET8 -> (b[i] & 0xFF) - 128;
            case OFFSET16 -> (int16(b, i) & 0xFFFF) - 32_768;
            default -> throw new IllegalStateException("format " + number + " has no single samples");
        };
    }

    private static int int16(byte[] b, int i) {
        return (b[i + 1] << 8) | (b[i] & 0xFF);
    }

    private static int int32(byte[] b, int i) {
        return (int16(b, i + 2) << 16) | (int16(b, i) & 0xFFFF);
    }
}
