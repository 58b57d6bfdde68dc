/** Turns the records of the topics into the values of the signal library, and back. */
@NullMarked
package org.isoline.streaming.wire;

import org.jspecify.annotations.NullMarked;
