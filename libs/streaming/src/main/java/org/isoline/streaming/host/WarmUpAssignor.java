package org.isoline.streaming.host;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.assignment.ApplicationState;
import org.apache.kafka.streams.processor.assignment.KafkaStreamsAssignment;
import org.apache.kafka.streams.processor.assignment.KafkaStreamsAssignment.AssignedTask;
import org.apache.kafka.streams.processor.assignment.KafkaStreamsState;
import org.apache.kafka.streams.processor.assignment.TaskAssignor;

/**
 * Shares the partitions evenly, and moves as few as it can. One that is to move stays where its state is until its new
 * instance has read the changelog. Kafka Streams' own assignor does that too, but looks again after a minute at the soonest.
 */
public final class WarmUpAssignor implements TaskAssignor {
    private static final Duration LOOK_AGAIN_AFTER = Duration.ofSeconds(2);

    private static final class Instance {
        final KafkaStreamsState state;
        final Set<TaskId> active = new HashSet<>();
        final Set<TaskId> standby = new HashSet<>();
        int share;
        int given;
        boolean warmsUp;

        Instance(KafkaStreamsState state) {
            this.state = state;
        }

        boolean ran(TaskId task) {
            return state.previousActiveTasks().contains(task);
        }

        /** In records of the changelog. Kafka gives a running task a negative lag. */
        long lag(TaskId task) {
            return Math.max(0, state.lagFor(task));
        }

        KafkaStreamsAssignment assignment() {
            Set<AssignedTask> tasks = new HashSet<>();
            active.forEach(task -> tasks.add(new AssignedTask(task, AssignedTask.Type.ACTIVE)));
            standby.forEach(task -> tasks.add(new AssignedTask(task, AssignedTask.Type.STANDBY)));
            KafkaStreamsAssignment assignment = KafkaStreamsAssignment.of(state.processId(), tasks);
            return warmsUp ? assignment.withFollowupRebalance(Instant.now().plus(LOOK_AGAIN_AFTER)) : assignment;
        }
    }

    private record Placement(TaskId task, Instance instance) {}

    @Override
    public TaskAssignment assign(ApplicationState application) {
        List<Instance> instances = new TreeMap<>(application.kafkaStreamsStates(true))
                .values().stream().map(Instance::new).toList();
        SortedSet<TaskId> tasks = new TreeSet<>(application.allTasks().keySet());
        long acceptableLag = application.assignmentConfigs().acceptableRecoveryLag();
        Map<TaskId, Instance> targets = targets(tasks, instances);
        targets.forEach((task, target) -> {
            Instance readiest = Collections.min(
                    instances, comparing((Instance one) -> one.lag(task)).thenComparing(one -> !one.ran(task)));
            // Even a short changelog is read first, for an instance that has just started is slow at everything.
            long allowedLag = target.state.previousStandbyTasks().contains(task) ? acceptableLag : 0;
            if (target.ran(task) || target.lag(task) - readiest.lag(task) <= allowedLag) {
                target.active.add(task);
            } else {
                readiest.active.add(task);
                target.standby.add(task);
                target.warmsUp = true;
            }
        });
        int standbys = application.assignmentConfigs().numStandbyReplicas();
        for (TaskId task : tasks) {
            instances.stream()
                    .filter(one -> !one.active.contains(task) && !one.standby.contains(task))
                    .sorted(comparing((Instance one) -> one.standby.size() > one.share * standbys)
                            .thenComparing(one -> one.lag(task))
                            .thenComparing(one -> one.standby.size()))
                    .limit(standbys)
                    .toList()
                    .forEach(one -> one.standby.add(task));
        }
        return new TaskAssignment(instances.stream().map(Instance::assignment).toList());
    }

    /** Where each task is to run in the end. */
    private static Map<TaskId, Instance> targets(SortedSet<TaskId> tasks, List<Instance> instances) {
        List<Placement> choices = new ArrayList<>();
        for (TaskId task : tasks) {
            // A task that is left over goes to an instance that already runs one more than the others.
            requireNonNull(Collections.min(
                            instances,
                            comparing((Instance one) -> (one.share + 1.0) / one.state.numProcessingThreads())
                                    .thenComparing(one ->
                                            -one.state.previousActiveTasks().size())))
                    .share++;
            instances.forEach(instance -> choices.add(new Placement(task, instance)));
        }
        choices.sort(comparing(
                (Placement choice) -> choice.instance.ran(choice.task) ? -1 : choice.instance.lag(choice.task)));
        Map<TaskId, Instance> targets = new TreeMap<>();
        for (Placement choice : choices) {
            if (choice.instance.given < choice.instance.share
                    && targets.putIfAbsent(choice.task, choice.instance) == null) {
                choice.instance.given++;
            }
        }
        return targets;
    }
}
