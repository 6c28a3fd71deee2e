using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Boids.Gpu.IO;
using Boids.Gpu.Service.Runs;

namespace Boids.Gpu.Server;

// The job's side of the run loop.
[SuppressMessage("Design", "CA1001", Justification = "Each worker disposes of its own token source as it ends.")]
internal sealed partial class Job : IRunObserver
{
    private readonly Pacer pacer = new();
    private volatile CancellationTokenSource? stop;
    private volatile StrongBox<FlockMetrics>? latest;
    private volatile bool idle;
    private Task worker = Task.CompletedTask;
    private Scenario? followed;
    private long savedStep;

    public bool HasWorker => stop is not null;

    public bool IsStopping => stop is { IsCancellationRequested: true };

    /// <summary>Whether it holds a worker and is paused.</summary>
    public bool IsIdle => idle;

    /// <summary>The newest metrics, if it has taken a step since the service started.</summary>
    public FlockMetrics? Latest => latest?.Value;

    public void Start()
    {
        lock (gate)
        {
            if (!IsWaiting)
                return;
            CancellationToken stopping = (stop = new()).Token;
            worker = Task.Factory.StartNew(
                () => Work(stopping), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    /// <summary>Gives up the worker, at a checkpoint.</summary>
    public Task StopAsync()
    {
        lock (gate)
        {
            stop?.Cancel();
            Monitor.PulseAll(gate);
            return worker;
        }
    }

    /// <summary>Has a worker that is waiting look again at what its viewers want. One that is busy will look anyway.</summary>
    public void Nudge()
    {
        lock (gate)
            Monitor.PulseAll(gate);
    }

    void IRunObserver.Started(Run run)
    {
        lock (gate)
        {
            (step, savedStep, followed) = (run.Step, run.Step, null);
            if (!deleted)
                Save(record with { RestsAt = null, Backend = run.Simulation.Device.Backend.Name() });
        }

        Feed.Notify();
    }

    void IRunObserver.Measured(ReadOnlySpan<FlockMetrics> metrics) => latest = new(metrics[^1]);

    long IRunObserver.BetweenBatches(Run run)
    {
        lock (gate)
        {
            pacer.Took(run.Step - step);
            context.Work.Add(run.Step - step, timeline.Original.Boids);
            Volatile.Write(ref step, run.Step);
            while (true)
            {
                CarryOutOrders(run);
                Follow(timeline, run);
                if (record.Ending is not null)
                    stop!.Cancel();
                if (run.Stopping.IsCancellationRequested || step >= run.Steps)
                    return 1;

                SetIdle(record.PauseAt <= step, run);
                TimeSpan wait = idle ? Timeout.InfiniteTimeSpan : pacer.Wait(record.Rate);
                Feed.Offer(run.Simulation, Latest, spare: wait != TimeSpan.Zero);
                if (wait == TimeSpan.Zero)
                    break;
                Monitor.Wait(gate, idle ? wait : pacer.Wait(record.Rate));
            }

            pacer.Begin(record.Rate);
            return Math.Min(Math.Min(Pacer.Batch(record.Rate), timeline.StepsToNextChange(step)), record.PauseAt - step ?? long.MaxValue);
        }
    }

    private static JsonElement ToJson(RunSummary summary)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            (summary with { Outputs = [.. summary.Outputs.Select(output => output with { Target = Path.GetFileName(output.Target) })] })
                .WriteJson(json);
        }

        return JsonElement.Parse(bytes.WrittenSpan);
    }

    private void SetIdle(bool paused, Run run)
    {
        if (paused && savedStep != step)
        {
            run.SaveCheckpoint();
            savedStep = step;
        }

        (bool was, idle) = (idle, paused);
        if (paused && !was)
        {
            Feed.Notify();
            _ = Task.Run(context.Dispatch, CancellationToken.None);
        }
    }

    // The checkpoint may or may not hold a change made at its own step, so scenarios are compared, not changes counted.
    private void Follow(Timeline plan, Run run)
    {
        Scenario wanted = plan.At(run.Step);
        if (ReferenceEquals(wanted, followed))
            return;
        if (wanted.DifferencesFrom(run.Simulation.Scenario).Count > 0)
        {
            run.Change(wanted);
            Feed.Expire();
        }

        followed = wanted;
    }

    private void Work(CancellationToken stopping)
    {
        using IDisposable? scope = context.Log.BeginScope(new Dictionary<string, object> { ["RunId"] = Id });
        RunSummary? summary = null;
        string? failure = null;
        try
        {
            summary = Run.Execute(Folder.Request(record, timeline.Original, context.Options), context.Log, this, stopping);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // It never began, so it rests where it did.
        }
        catch (Exception error)
        {
            // A refusal's second line is advice for the command line.
            failure = Folder.WithoutPaths(error.Message.Split(Environment.NewLine)[0]);
            context.Log.LogError(error, "Run {RunId} failed: {Cause}", Id, error.Message);
        }

        lock (gate)
        {
            Volatile.Write(ref step, summary?.Steps ?? Folder.ReadCheckpoint()?.State.Step ?? 0);
            Conclude(summary, failure);
            stop!.Dispose();
            (stop, idle) = (null, false);
            CarryOutOrders(null);
        }

        context.Log.LogInformation("Run {RunId} is {State} at step {Step:N0}", Id, deleted ? "deleted" : State.Name(), Step);
        Feed.Notify();
        context.Dispatch();
    }

    private void Conclude(RunSummary? summary, string? failure)
    {
        RunState? ending = record.Ending
            ?? (failure is not null ? RunState.Failed : summary is { Interrupted: false } ? RunState.Done : null);
        RunRecord next = record with
        {
            RestsAt = step,
            Ending = ending,
            Error = failure,
            Summary = ending is not null && summary is not null ? ToJson(summary) : null,
        };
        try
        {
            if (!deleted)
                Folder.Save(next);
        }
        catch (Exception error) when (FileProblem.Is(error) || error is BadInputException)
        {
            // The record on disk still says unfinished, so a restart takes the run up again.
            context.Log.LogError(error, "The state of run {RunId} cannot be saved: {Cause}", Id, error.Message);
        }

        record = next;
    }
}
