using System.CommandLine;
using System.CommandLine.Invocation;
using Boids.Gpu.Mpi;

namespace Boids.Gpu.Cli;

/// <summary>Runs a command as one rank of an MPI job, so that no rank is left waiting for one that has failed.</summary>
internal static class RankJob
{
    /// <summary>Makes the commands that cannot share their work refuse to be started as several ranks.</summary>
    public static void RefuseRanks(IEnumerable<Command> commands)
    {
        if (MpiLaunch.Detect() is not { } launch)
            return;
        foreach (Command command in commands.Where(command => command is not (ISharesWork or DevicesCommand)))
            command.Action = new Refusal(command.Name, launch);
    }

    /// <summary>Runs the work with the job's ranks, or with null if this process is alone. Rank 0 gives the exit code.</summary>
    public static int Run(Terminal terminal, Func<ICommunicator?, int> work) => Run(terminal, usage: null, work);

    /// <summary>Refuses a command line. A rank tells the others, whose own command lines may be right.</summary>
    public static int Refuse(Terminal terminal, BadInputException usage) => Run(terminal, usage, _ => throw usage);

    private static int Run(Terminal terminal, BadInputException? usage, Func<ICommunicator?, int> work)
    {
        if (MpiLaunch.Detect() is not { } launch)
            return work(null);
        var world = new MpichWorld(launch);
        int code = ExitCode.Failed;
        try
        {
            world.Together(() => usage is null ? 0 : throw usage);
            code = work(world);
        }
        catch (AgreedRefusal refusal)
        {
            // The message goes out before leaving, since a launcher may end every rank once one has exited.
            foreach (string problem in world.Rank == 0 ? refusal.Problems : [])
                terminal.Log($"error: {problem}");
            code = ExitCode.BadInput;
        }
        catch (Exception error)
        {
            foreach (string line in ErrorText.Lines(error, terminal.Verbose))
                terminal.Log($"error: rank {world.Rank}: {line}");

            // The launcher drops output that it has not yet forwarded when the job is aborted.
            Thread.Sleep(100);
            world.Abort(ExitCode.Failed);
        }

        world.Leave();
        return code;
    }

    private sealed class Refusal(string command, MpiLaunch launch) : SynchronousCommandLineAction
    {
        public override int Invoke(ParseResult parseResult) => launch.Rank > 0 ? ExitCode.BadInput : throw new BadInputException(
            $"'boids {command}' cannot be shared among {launch.Size} MPI ranks: each would write the same files. " +
            $"Start it without mpirun, or set {MpiLaunch.Switch}=off if the ranks have command lines of their own.");
    }
}

/// <summary>Marks a command that shares its work among MPI ranks.</summary>
internal interface ISharesWork;
