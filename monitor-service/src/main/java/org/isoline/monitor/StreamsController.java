package org.isoline.monitor;

import io.micronaut.context.annotation.Requires;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.QueryValue;
import io.micronaut.scheduling.TaskExecutors;
import io.micronaut.scheduling.annotation.ExecuteOn;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.isoline.service.Problem;
import org.isoline.service.Service;

/** The read API. */
@Controller("/v1/streams")
@ExecuteOn(TaskExecutors.BLOCKING)
@Requires(property = Service.NAME, value = MonitorService.NAME)
final class StreamsController {
    private final Ward ward;
    private final PipelineFacts.Cache pipelines = new PipelineFacts.Cache();

    StreamsController(Ward ward) {
        this.ward = ward;
    }

    @Get
    List<BedSummary> all() {
        return ward.summaries();
    }

    @Get("/{id:[^/]+}")
    HttpResponse<?> one(String id) {
        return answer(id, bed -> Optional.of(bed.summary(ward.now())));
    }

    @Get("/{id:[^/]+}/recording")
    HttpResponse<?> recording(String id) {
        return answer(id, bed -> BedDetail.of(bed, pipelines));
    }

    @Get("/{id:[^/]+}/signals")
    HttpResponse<?> signals(String id, @QueryValue(defaultValue = "10") String seconds) {
        if (!seconds.matches("[1-9]\\d{0,5}")) {
            return Problem.response(HttpStatus.BAD_REQUEST, "seconds must be a whole number from 1 to 999999");
        }
        return answer(id, WaveCursor.ofEverything(Integer.parseInt(seconds))::advance);
    }

    private HttpResponse<?> answer(String id, Function<Bed, Optional<?>> reading) {
        Optional<Bed> bed = ward.find(id);
        if (bed.isEmpty()) {
            return RequestFault.noSuchStream().response();
        }
        Optional<?> body = reading.apply(bed.get());
        return body.isPresent()
                ? HttpResponse.ok(body.get())
                : Problem.response(HttpStatus.NOT_FOUND, "this stream has sent no samples lately");
    }
}
