/** The one Kafka Streams host for stateful stages. */
@NullMarked
package org.isoline.streaming.host;

import org.jspecify.annotations.NullMarked;
