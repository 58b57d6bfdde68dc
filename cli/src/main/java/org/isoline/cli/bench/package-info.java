/** The bench command: many beds through the real services. */
@NullMarked
package org.isoline.cli.bench;

import org.jspecify.annotations.NullMarked;
