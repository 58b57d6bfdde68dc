/** The small fitted networks that the two robust methods consult. */
@NullMarked
package org.isoline.dsp.detection.model;

import org.jspecify.annotations.NullMarked;
