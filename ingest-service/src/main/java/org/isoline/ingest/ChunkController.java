package org.isoline.ingest;

import io.micronaut.context.annotation.Requires;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.annotation.Body;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Post;
import io.micronaut.scheduling.TaskExecutors;
import io.micronaut.scheduling.annotation.ExecuteOn;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.isoline.dsp.SpecException;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.service.Service;
import org.isoline.streaming.wire.ImpossibleException;

/** Takes chunks over HTTP. */
@Controller("/v1/streams")
@Requires(property = Service.NAME, value = IngestService.NAME)
final class ChunkController {
    private final RawPublisher publisher;

    ChunkController(RawPublisher publisher) {
        this.publisher = publisher;
    }

    /** Answers 202 only once Kafka has the chunk. */
    @Post("/{id}/chunks")
    @ExecuteOn(TaskExecutors.BLOCKING)
    CompletableFuture<HttpResponse<?>> post(String id, @Body ChunkRequest request) {
        try {
            return publisher
                    .publish(request.toEnvelope(id))
                    .handle((stored, error) -> error == null
                            ? HttpResponse.accepted()
                            : problem(HttpStatus.SERVICE_UNAVAILABLE, "Kafka has not taken the chunk; send it again"));
        } catch (ImpossibleException | SpecException e) {
            return CompletableFuture.completedFuture(problem(HttpStatus.BAD_REQUEST, ServiceException.rootMessage(e)));
        }
    }

    private static HttpResponse<?> problem(HttpStatus status, String detail) {
        return HttpResponse.status(status)
                .contentType("application/problem+json")
                .body(Map.of("title", status.getReason(), "status", status.getCode(), "detail", detail));
    }
}
