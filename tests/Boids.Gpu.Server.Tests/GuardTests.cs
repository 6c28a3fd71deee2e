using System.Net.WebSockets;
using System.Text;

namespace Boids.Gpu.Server.Tests;

public sealed class GuardTests
{
    private const string Token = "0123456789abcdef+/=";

    [Fact]
    public async Task Bad_requests_are_refused_with_the_cause_and_leave_nothing()
    {
        await using Service service = await Service.Started("max_boids = 1000\nmax_disk_mb = 10\nmax_runs = 1");
        string file = Path.Join(service.Data, "mine.toml").Replace('\\', '/');
        await File.WriteAllTextAsync(file, "boids = 5", Service.Cancellation);
        (string Query, string Body, int Status, string Cause)[] cases =
        [
            ("", "", 400, "The body is empty"),
            ("", " \n", 400, "The body is empty"),
            ("", "{\"boids\": ", 400, "not valid JSON"),
            ("", "[separation]\nwieght = 1", 400, "Line 2"),
            ("", $"base = \"{file}\"", 400, "a preset"),
            ("", "boids = 1001", 400, "max_boids"),
            ("", "steps = 9000000000000000000", 507, "max_disk_mb"),
            ("", new('#', 300_000), 413, "262144"),
            ("boids=1000&out=csv&every=1", "{}", 507, "max_disk_mb"),
            ("boids=0", "{}", 400, "boids is 0"),
            ("steps=many", "{}", 400, "steps is 'many', but must be a whole number"),
            ("checkpoint_every=x", "{}", 400, "checkpoint_every is 'x'"),
            ("rate=NaN", "{}", 400, "rate is NaN"),
            ("out=gsd&every=0", "{}", 400, "every is 0"),
            ("every=5", "{}", 400, "there is no out"),
            ("out=mine.gsd", "{}", 400, "must name formats"),
            ("out=unix:mine", "{}", 400, "must name formats"),
            ("init=mine.csv", "{}", 400, "There is no parameter 'init'. This route takes boids, steps"),
        ];
        foreach (var (query, body, status, cause) in cases)
            (await service.Send("POST", $"/runs?{query}", body, ("Expect", "100-continue"))).IsProblem(status, cause);
        Assert.Empty(Directory.GetDirectories(Path.Join(service.Data, "runs")));

        string run = await service.Submit("{}");
        (await service.Send("POST", "/runs", "{}")).IsProblem(507, "max_runs");
        (await service.Send("GET", $"{run}/files/run.json")).IsProblem(404, "no file");
        (await service.Send("GET", $"{run}/files/..%2F..%2Fmine.toml")).IsProblem(404, "no file");
        (await service.Send("GET", $"{run}/frames")).IsProblem(400, "WebSocket");
        (await service.Send("PUT", "/runs")).IsProblem(405, "PUT /runs");
    }

    [Fact]
    public async Task Other_hosts_and_origins_are_refused_unless_allowed()
    {
        await using Service service = await Service.Started("allowed_hosts = [\"flock.test\"]\nallowed_origins = [\"https://lab.test\"]");
        (await service.Send("GET", "/runs", null, ("Host", "other.test"))).IsProblem(403, "allowed_hosts");
        foreach (string origin in (string[])["https://other.test", "null", "http://127.0.0.1:1"])
            (await service.Send("POST", "/runs", "{}", ("Origin", origin))).IsProblem(403, "allowed_origins");
        Assert.Equal("[]", (await service.Send("GET", "/runs", null, ("Host", "flock.test"), ("Origin", "https://flock.test"))).Text);
        Reply allowed = await service.Send("GET", "/runs", null, ("Origin", "https://lab.test"));
        Assert.Equal(["https://lab.test"], allowed.Response.Headers.GetValues("Access-Control-Allow-Origin"));

        string run = await service.Submit("{}");
        var refusal = await Assert.ThrowsAsync<WebSocketException>(
            () => service.Watch(run, setUp: options => options.SetRequestHeader("Origin", "https://other.test")));
        Assert.Contains("403", refusal.Message);
    }

    [Fact]
    public async Task With_a_token_only_the_health_check_is_open()
    {
        await using var service = new Service("token = \"overridden-by-the-environment\"");
        await service.StartProcess(("BOIDS_TOKEN", Token));
        await service.Get("/healthz");
        foreach (string path in (string[])["/runs", "/metrics", "/presets", "/runs/x/frames"])
            (await service.Send("GET", path)).IsProblem(401, "needs its token");
        (await service.Send("POST", "/runs", "{}", ("Authorization", $"Bearer {Token}x"))).IsProblem(401, "wrong");

        string run = $"/runs/{(await service.Send("POST", "/runs", "{}", ("Authorization", $"Bearer {Token}")))["id"]}";
        using Viewer browser = await service.Watch(run, setUp: options =>
        {
            options.AddSubProtocol("boids");
            options.AddSubProtocol($"bearer.{Convert.ToHexStringLower(Encoding.ASCII.GetBytes(Token))}");
        });
        Assert.Equal(200, (await browser.Last())["step"]);
    }

    // Through the settings alone, so that no test could ever listen beyond loopback.
    [Theory]
    [InlineData("http://0.0.0.0:5080", true)]
    [InlineData("http://*:5080", true)]
    [InlineData("http://[::]:5080", true)]
    [InlineData("http://localhost.test:5080", true)]
    [InlineData("http://me@localhost:5080", true)]
    [InlineData("http://localhost:5080", false)]
    [InlineData("http://[::1]:5080", false)]
    public void Any_address_but_loopback_needs_a_token(string url, bool needsOne)
    {
        var settings = new ServerSettings { Urls = ["http://127.0.0.1:1", url] };
        Assert.Equal(needsOne, Record.Exception(settings.Validate)?.Message.Contains("needs a token") ?? false);
        Assert.Null(Record.Exception((settings with { Token = Token }).Validate));
    }

    [Theory]
    [InlineData("workers = 0", "line 1: workers is '0', but must be a whole number from 1 up")]
    [InlineData("\nmax_boids = 5.000", "line 2: max_boids is '5.000'")]
    [InlineData("wrokers = 2", "There is no setting 'wrokers'")]
    [InlineData("{\"backend\": \"fast\"}", "one of auto")]
    [InlineData("{\"workers\": 2.5}", "workers is '2.5'")]
    [InlineData("token = \"short\"", "at least 16")]
    [InlineData("allowed_origins = \"lab.test\"", "not an origin")]
    public async Task Wrong_settings_are_refused_before_any_work(string settings, string cause)
    {
        await using var service = new Service(settings);
        Assert.Contains(cause, await service.Refused(2));
        Assert.False(Directory.Exists(service.Data));
    }

    [Fact]
    public void Settings_are_read_as_other_programs_write_them()
    {
        string path = Path.GetTempFileName();
        ServerSettings Read() => SettingsSources.Read(path, new Dictionary<string, string>());
        try
        {
            Assert.Contains("The file is empty", Assert.Throws<BadInputException>(Read).Message);
            File.WriteAllText(path, "// Limits\n/* of the lab */ {\"max_boids\": 20000.0, \"token\": null}");
            Assert.Equal((20_000, null), (Read().MaxBoids, Read().Token));
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public async Task A_folder_or_a_port_in_use_is_a_plain_error()
    {
        await using Service service = await Service.Started();
        Assert.Contains("another service is using it", await service.Refused(2));
        Assert.Contains("Cannot listen on", await service.Refused(1, "--data", service.Data + "2", "--urls", service.Url));
    }
}
