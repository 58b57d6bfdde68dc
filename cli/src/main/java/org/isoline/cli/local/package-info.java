/** A whole system in one process: the embedded broker and the services. */
@NullMarked
package org.isoline.cli.local;

import org.jspecify.annotations.NullMarked;
