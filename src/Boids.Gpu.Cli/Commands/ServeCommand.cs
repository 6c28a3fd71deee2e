using System.CommandLine;
using Boids.Gpu.Server;

namespace Boids.Gpu.Cli;

/// <summary><c>boids serve</c>: the service and its page. Nothing of ASP.NET Core is loaded until it runs.</summary>
internal sealed class ServeCommand : Command
{
    private readonly Terminal terminal;
    private readonly BackendOptions backend;

    private readonly Option<string> urls = new("--urls")
    {
        Description = "Where to listen. The default is http://127.0.0.1:5080; any address but loopback needs BOIDS_TOKEN",
        HelpName = "URL",
    };

    private readonly Option<string> data =
        new("--data") { Description = "Where runs are kept. The default is boids-data", HelpName = "DIR" };

    private readonly Option<string> config = new("--config")
    {
        Description = "A TOML or JSON file of settings and limits. BOIDS_* variables override it, and options override both",
        HelpName = "FILE",
    };

    private readonly Option<bool> jsonLogs = new("--json-logs") { Description = "Log one JSON object a line" };

    public ServeCommand(Terminal terminal)
        : base("serve", "Run the service and its live page, and print its address.")
    {
        foreach (Option option in (Option[])[urls, data, config, jsonLogs])
            Add(option);
        (this.terminal, backend) = (terminal, new BackendOptions(this));
        SetAction(ServeAsync);
    }

    private async Task<int> ServeAsync(ParseResult parsed, CancellationToken interruption)
    {
        ServerSettings settings = SettingsOf(parsed);
        await BoidsServer.RunAsync(
            settings, services => services.AddServiceLogging(terminal, settings.JsonLogs), terminal.Out.WriteLine, interruption);

        // A signal is the only way that a service ends, and supervisors take any other code for a crash.
        return ExitCode.Done;
    }

    private ServerSettings SettingsOf(ParseResult parsed)
    {
        ServerSettings settings = SettingsSources.Read(parsed.GetValue(config), Environment.GetEnvironmentVariables());
        SimulationOptions engine = backend.Resolve(parsed);
        bool Given(string option) => parsed.GetResult(option) is System.CommandLine.Parsing.OptionResult { Implicit: false };
        return settings with
        {
            Urls = parsed.GetValue(urls) is { } list ? SettingsSources.SplitList(list) : settings.Urls,
            Data = parsed.GetValue(data) ?? settings.Data,
            JsonLogs = Given(jsonLogs.Name) ? parsed.GetValue(jsonLogs) : settings.JsonLogs,
            Backend = Given("--backend") ? engine.Backend : settings.Backend,
            Device = Given("--device") ? engine.Device : settings.Device,
            Threads = engine.Threads ?? settings.Threads,
            VectorBits = engine.VectorBits ?? settings.VectorBits,
        };
    }
}
