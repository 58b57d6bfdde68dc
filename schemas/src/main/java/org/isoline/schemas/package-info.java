/** The topics, and the encoding of their records. */
@NullMarked
package org.isoline.schemas;

import org.jspecify.annotations.NullMarked;
