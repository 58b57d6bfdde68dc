/** The detection service. */
@NullMarked
package org.isoline.detection;

import org.jspecify.annotations.NullMarked;
