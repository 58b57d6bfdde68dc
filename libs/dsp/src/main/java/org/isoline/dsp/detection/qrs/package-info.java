/** QRS detectors. */
@NullMarked
package org.isoline.dsp.detection.qrs;

import org.jspecify.annotations.NullMarked;
