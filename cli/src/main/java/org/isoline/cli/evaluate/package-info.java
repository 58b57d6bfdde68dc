/** The evaluate command and its protocols. */
@NullMarked
package org.isoline.cli.evaluate;

import org.jspecify.annotations.NullMarked;
