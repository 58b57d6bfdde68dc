/** The small fitted networks of detection and delineation. */
@NullMarked
package org.isoline.dsp.network;

import org.jspecify.annotations.NullMarked;
