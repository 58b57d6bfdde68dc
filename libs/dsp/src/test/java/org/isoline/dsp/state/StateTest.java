package org.isoline.dsp.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class StateTest {
    private static final byte[] SAVED = State.save(state -> {
        state.version(2);
        state.values(new double[] {1, 2, 3});
    });

    @Test
    void anOlderLayoutIsReadAndSaysWhichItIs() {
        double[] values = new double[3];
        State.load(
                state -> {
                    assertThat(state.version(5)).isEqualTo(2);
                    state.values(values);
                },
                SAVED);

        assertThat(values).containsExactly(1, 2, 3);
    }

    @Test
    void aSaveWithinASaveAndALaterOneDisturbNothing() {
        byte[] nested = State.save(outer -> {
            outer.number(7);
            outer.bytes(State.save(inner -> inner.number(9)));
        });
        State.save(later -> later.values(new double[] {-1, -1, -1}));

        assertThat(nested).containsExactly(7, 0, 0, 0, 4, 0, 0, 0, 9, 0, 0, 0);
    }

    @Test
    void stateThatDoesNotFitIsRefused() {
        assertRefused(state -> state.version(1), SAVED, "version 2");
        assertRefused(state -> state.version(2), SAVED, "left over");
        assertRefused(reader(4), SAVED, "3 values where 4 belong");
        assertRefused(reader(3), Arrays.copyOf(SAVED, SAVED.length - 1), "cut short");
        assertRefused(state -> state.bytes(new byte[0]), new byte[] {-1, -1, -1, 127}, "claims");
    }

    private static Stateful reader(int length) {
        return state -> {
            state.version(2);
            state.values(new double[length]);
        };
    }

    private static void assertRefused(Stateful target, byte[] bytes, String message) {
        assertThatThrownBy(() -> State.load(target, bytes))
                .isInstanceOf(StateException.class)
                .hasMessageContaining(message);
    }
}
