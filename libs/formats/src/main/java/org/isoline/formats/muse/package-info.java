/** GE MUSE's XML export. */
@NullMarked
package org.isoline.formats.muse;

import org.jspecify.annotations.NullMarked;
