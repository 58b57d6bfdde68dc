/** The detection stage, which pairs each R wave with its T end. */
@NullMarked
package org.isoline.dsp.detection;

import org.jspecify.annotations.NullMarked;
