using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Skerry.Runs;

namespace Skerry.Tests.Support;

/// <summary>A scratch folder in which tables are written, fitted through the command, and looked at.</summary>
internal sealed class Workbench : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Models => ["bclust", "bcvs", "bclass", "sparse", "gaussian"];

    public static TheoryData<string> Samplers => ["bcvs", "bclass", "sparse", "gaussian"];

    public string this[string name] => scratch[name];

    /// <summary>Two groups of alternate rows, 8 standard deviations apart in the first three variables.</summary>
    public static double[][] TwoGroups(int samples = 30, int variables = 6, int seed = 1, double gap = 8)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, samples).Select(i => Enumerable.Range(0, variables)
            .Select(j => MathNet.Numerics.Distributions.Normal.Sample(random, j < 3 ? gap * (i % 2) : 0, 1)).ToArray())];
    }

    /// <summary>The arguments that keep a model's run short.</summary>
    public static string[] Brief(string model, int sweeps = 300) =>
        model == "bclust" ? ["--no-report"] : ["--no-report", "--burn-in", "200", "--sweeps", $"{sweeps}"];

    public string Write(string name, string content) => scratch.Write(name, content);

    public string Write(string name, double[][] rows, Func<int, string>? id = null) => scratch.Write(name,
        $"id,{string.Join(',', rows[0].Select((_, j) => $"V{j + 1}"))}\n" + string.Concat(rows.Select((row, i) =>
            $"{id?.Invoke(i) ?? $"s{i + 1}"},"
            + string.Join(',', row.Select(cell => double.IsNaN(cell) ? "NA" : cell.ToString("R", CultureInfo.InvariantCulture)))
            + "\n")));

    /// <summary>Fits a file briefly into the folder <paramref name="run"/>.</summary>
    public Outcome Fit(string model, string data, string run, params string[] more) =>
        Shell.Skerry([model, data, "--out", this[run], .. Brief(model), .. more]);

    public JsonObject Summary(string run) => JsonNode.Parse(File.ReadAllText(this[$"{run}/summary.json"]))!.AsObject();

    /// <summary>The rows of a CSV file below its header.</summary>
    public List<string[]> Rows(string file)
    {
        using var reader = new StreamReader(this[file]);
        return [.. Csv.Read(reader).Skip(1)];
    }

    public List<string> Clusters(string run) => Rows($"{run}/assignments.csv").ConvertAll(row => row[1]);

    /// <summary>Every file of a run with a hash of its bytes, but for those that may differ between equal runs.</summary>
    public SortedDictionary<string, string> Fingerprint(string run) => new(
        Directory.EnumerateFiles(this[run], "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(this[run], file))
            .Where(file => file is not ("run.json" or "report.html") && !file.StartsWith("figures", StringComparison.Ordinal))
            .ToDictionary(file => file, file => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(Path.Combine(this[run], file))))),
        StringComparer.Ordinal);

    public void Dispose() => scratch.Dispose();
}
