/** SCP-ECG (EN 1064). */
@NullMarked
package org.isoline.formats.scp;

import org.jspecify.annotations.NullMarked;
