using System.Runtime.ExceptionServices;
using System.Threading.Channels;
using Boids.Gpu.IO;

namespace Boids.Gpu.Service.Runs;

/// <summary>
/// Carries frames, metrics and checkpoints to the outputs, in order, on a thread of its own. The queue and the pool
/// of frames are bounded, so when the outputs fall behind the run waits: nothing is dropped and memory stays level.
/// </summary>
internal sealed class OutputPipeline(int poolSize) : IDisposable
{
    private const int QueueLength = 64;

    private readonly Channel<Action> queue = Channel.CreateBounded<Action>(QueueLength);
    private readonly Channel<Frame> free = Channel.CreateBounded<Frame>(poolSize);
    private readonly List<RunOutput> outputs = [];
    private Task? writer;
    private int framesMade;
    private volatile Exception? failure;

    public IReadOnlyList<RunOutput> Outputs => outputs;

    private Exception? Failure => failure ?? outputs.Find(output => output.Failure is not null)?.Failure;

    /// <summary>Takes charge of an output. All are added before anything is sent.</summary>
    public void Add(RunOutput output) => outputs.Add(output);

    public void Write(IRunFlock flock) => Capture(flock, frame => outputs.ForEach(output => output.Write(frame)));

    public void Record(FlockMetrics[] metrics) => SendToEach(output => output.Record(metrics));

    public void Change(Scenario scenario) => SendToEach(output => output.Try(sink => sink.Change(scenario)));

    /// <summary>Makes the files durable, and then has the state saved with their marks. After a failure it does not.</summary>
    public void Checkpoint(IRunFlock flock, Action<IFrameRows, Dictionary<string, OutputMark>> save) => Capture(flock, frame =>
    {
        Dictionary<string, OutputMark> marks = [];
        foreach (RunOutput output in outputs.Where(output => output.Planned.IsFile))
            output.Try(sink => marks[output.Planned.Target] = sink.Commit() ?? OutputMark.Unwritten);
        if (Failure is null)
            save(frame, marks);
    });

    public void ThrowIfFailed()
    {
        if (Failure is { } error)
            ExceptionDispatchInfo.Throw(error);
    }

    /// <summary>Writes what is queued and closes the outputs.</summary>
    public void Dispose()
    {
        if (!queue.Writer.TryComplete())
            return;
        writer?.GetAwaiter().GetResult();
        outputs.ForEach(output => output.Close());
    }

    private void SendToEach(Action<RunOutput> call)
    {
        if (outputs.Count > 0)
            Send(() => outputs.ForEach(call));
    }

    private void Capture(IRunFlock flock, Action<IFrameRows> use)
    {
        if (flock.Whole is not { } simulation)
        {
            UseInPlace(flock.View, use);
            return;
        }

        Frame frame = Rent(simulation.Scenario);
        Task filled = simulation.CaptureAsync(frame);
        Send(() =>
        {
            try
            {
                filled.GetAwaiter().GetResult();
                use(frame);
            }
            finally
            {
                free.Writer.TryWrite(frame);
            }
        });
    }

    /// <summary>A split frame is read through the ranks' own connections, so no step can be taken until it is written.</summary>
    private void UseInPlace(IFrameRows frame, Action<IFrameRows> use)
    {
        var written = new TaskCompletionSource();
        Send(() => use(frame));
        Send(written.SetResult);
        written.Task.GetAwaiter().GetResult();
    }

    private Frame Rent(Scenario scenario)
    {
        if (free.Reader.Count > 0 || framesMade == poolSize)
            return free.Reader.ReadAsync().AsTask().GetAwaiter().GetResult();
        framesMade++;
        return new Frame(scenario.Boids, scenario.World.Dimensions);
    }

    private void Send(Action work)
    {
        writer ??= Task.Factory.StartNew(Drain, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        queue.Writer.WriteAsync(work).AsTask().GetAwaiter().GetResult();
    }

    private void Drain()
    {
        while (queue.Reader.WaitToReadAsync().AsTask().GetAwaiter().GetResult() && queue.Reader.TryRead(out Action? work))
        {
            try
            {
                work();
            }
            catch (Exception error)
            {
                failure ??= error;
            }
        }
    }
}
