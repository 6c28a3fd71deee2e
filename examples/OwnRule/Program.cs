// Runs one flock without a rule of our own and with it, on the backend named: dotnet run -c Release -- cpu
using Boids.Gpu;
using OwnRule;

var options = new SimulationOptions { Backend = args.Length > 0 ? Enum.Parse<Backend>(args[0], ignoreCase: true) : Backend.Auto };
Scenario plain = Scenario.Preset("reynolds").ScaledTo(2000);
Scenario ours = plain with { Rule = CustomRule.From(new FollowTheFastest(strength: 3), radius: 15) };

foreach (var (label, scenario) in new[] { ("without the rule", plain), ("with the rule", ours) })
{
    using var flock = new Simulation(scenario, options);
    flock.Step(20);
    FlockMetrics metrics = flock.Measure();
    Console.WriteLine($"{label,-16} on {flock.Device.Backend}: mean speed {metrics.MeanSpeed:F2}, state {flock.Capture().Hash()}");
}
