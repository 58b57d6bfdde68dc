/** The last check of whatever a reader gives: is it a plausible ECG? */
@NullMarked
package org.isoline.formats.check;

import org.jspecify.annotations.NullMarked;
