package org.isoline.ingest;

import io.micronaut.context.annotation.Primary;
import io.micronaut.context.annotation.Requires;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MutableHttpResponse;
import io.micronaut.http.server.exceptions.response.ErrorContext;
import io.micronaut.http.server.exceptions.response.ErrorResponseProcessor;
import jakarta.inject.Singleton;
import java.util.Map;
import org.isoline.service.Problem;
import org.isoline.service.Service;

/** Gives the server's own errors, such as an unknown path, the form of ours. */
@Singleton
@Primary
@Requires(property = Service.NAME, value = IngestService.NAME)
final class ProblemResponses implements ErrorResponseProcessor<Map<String, Object>> {
    @Override
    public MutableHttpResponse<Map<String, Object>> processResponse(
            ErrorContext context, MutableHttpResponse<?> response) {
        HttpStatus status = response.getStatus();
        String detail = status == HttpStatus.NOT_FOUND
                ? "there is no such route; chunks go to /v1/streams/{id}/chunks, and /openapi.json lists the rest"
                : status.getCode() >= 500 || !context.hasErrors()
                        ? status.getReason()
                        : context.getErrors().get(0).getMessage();
        return response.contentType(Problem.MEDIA_TYPE).body(new Refusal(status, "", detail).problem());
    }
}
