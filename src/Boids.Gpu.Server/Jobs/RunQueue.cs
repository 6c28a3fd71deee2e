using Boids.Gpu.Backends;
using Boids.Gpu.IO;
using Boids.Gpu.Scenarios;

namespace Boids.Gpu.Server;

/// <summary>Every run that the service keeps. It admits them within the limits, and gives them workers, the oldest first.</summary>
internal sealed class RunQueue
{
    private readonly Lock gate = new();
    private readonly ServerSettings settings;
    private readonly RunStore store;
    private readonly JobContext context;
    private volatile Job[] jobs;
    private bool open;

    public RunQueue(ServerSettings settings, RunStore store, ILogger<RunQueue> log)
    {
        (this.settings, this.store) = (settings, store);
        context = new JobContext(settings.Engine(), log, Work, Dispatch);
        jobs = [.. store.Ids().Select(Load).OfType<Job>().OrderBy(job => job.Record.Created)];
    }

    public WorkDone Work { get; } = new();

    /// <summary>The oldest first.</summary>
    public Job[] All => jobs;

    public Job this[string id] =>
        Array.Find(jobs, job => job.Id == id) ?? throw new Refusal(404, $"There is no run '{Spelling.Excerpt(id)}'.");

    /// <summary>Starts work on what is waiting.</summary>
    public void Open()
    {
        lock (gate)
            open = true;
        Dispatch();
    }

    /// <summary>Stops every worker at a checkpoint, however long the files take.</summary>
    public Task CloseAsync()
    {
        lock (gate)
            open = false;
        return Task.WhenAll(jobs.Select(job => job.StopAsync()));
    }

    /// <summary>Stores a run before it returns, so that an accepted run survives a crash.</summary>
    public Job Submit(RunRecord record)
    {
        var job = new Job(record, store[record.Id], context);
        Scenario scenario = job.Timeline.Original;
        if (scenario.Boids > settings.MaxBoids)
        {
            throw new BadInputException(
                $"boids is {scenario.Boids:N0}, but this service takes at most {settings.MaxBoids:N0} (max_boids).");
        }

        EngineChoice.For(scenario, context.Options).RequireMemory(scenario, frames: 3);
        lock (gate)
        {
            if (jobs.Length >= settings.MaxRuns)
                throw new Refusal(507, $"The service keeps at most {settings.MaxRuns} runs (max_runs). Delete some.");
            RequireQueueRoom();
            RequireDisk(job.DiskBytes);
            job.Folder.Create();
            job.Folder.Save(record);
            jobs = [.. jobs, job];
            context.Log.LogInformation("Run {RunId} is queued", job.Id);
            Dispatch();
        }

        return job;
    }

    public Task ResumeAsync(Job job)
    {
        if (!job.HasWorker && job.State is RunState.Paused or RunState.Failed)
            RequireQueueRoom();
        return job.ResumeAsync();
    }

    public async Task DeleteAsync(Job job)
    {
        await job.DeleteAsync();
        lock (gate)
            jobs = Array.FindAll(jobs, other => other != job);
    }

    private void RequireQueueRoom()
    {
        if (jobs.Count(job => job.IsWaiting) >= settings.MaxQueue)
            throw new Refusal(429, $"The queue is full, at {settings.MaxQueue} (max_queue). Try again later, or cancel a run.");
    }

    private void RequireDisk(double needed)
    {
        double quota = (settings.MaxDiskMb * 1e6) - jobs.Sum(job => job.DiskBytes), free = store.FreeBytes;
        if (needed > Math.Min(quota, free))
        {
            string left = quota < free
                ? $"{Math.Max(0, quota) / 1e6:N0} MB of max_disk_mb is left" : $"the disk has {free / 1e6:N0} MB free";
            throw new Refusal(507, $"The run may write {needed / 1e6:N0} MB, but {left}. Take fewer steps or frames, or delete runs.");
        }
    }

    private void Dispatch()
    {
        lock (gate)
        {
            if (!open)
                return;
            int free = settings.Workers - jobs.Count(job => job.HasWorker);
            foreach (Job job in jobs.Where(job => job.IsWaiting).Take(free))
                job.Start();

            // A paused run keeps its worker, and so resumes at once, only until another run needs it.
            int lacking = jobs.Count(job => job.IsWaiting) - jobs.Count(job => job.IsStopping);
            foreach (Job job in jobs.Where(job => job.IsIdle && !job.IsStopping).Take(lacking))
                _ = job.StopAsync();
        }
    }

    private Job? Load(string id)
    {
        try
        {
            return new Job(store[id].Load(), store[id], context);
        }
        catch (Exception error) when (error is BadInputException || FileProblem.Is(error))
        {
            context.Log.LogWarning("Run {RunId} is left out, and its files are untouched: {Cause}", id, error.Message);
            return null;
        }
    }
}
