using System.Text.Json.Serialization;

namespace Boids.Gpu.IO;

/// <summary>The JSON in a checkpoint file. These names, and those of the records within, are part of the format.</summary>
internal sealed record CheckpointHeader(
    string Version,
    long Step,
    int Boids,
    int Dimensions,
    bool HasIds,
    string OriginalScenario,
    string Scenario,
    string? StartHash,
    long Every,
    IReadOnlyDictionary<string, OutputMark> Outputs,
    IReadOnlyDictionary<string, RunningStatistic> Statistics,
    IReadOnlyList<string>? Traits = null);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    IgnoreReadOnlyProperties = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(CheckpointHeader))]
internal sealed partial class CheckpointJson : JsonSerializerContext;
