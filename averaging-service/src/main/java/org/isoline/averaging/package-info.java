/** The averaging service. */
@NullMarked
package org.isoline.averaging;

import org.jspecify.annotations.NullMarked;
