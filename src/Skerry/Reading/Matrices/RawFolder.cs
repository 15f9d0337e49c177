using System.Text.Json;

namespace Skerry.Reading;

/// <summary>
/// A matrix as raw arrays in a folder, which any language can write with no package: see docs/large-files.md. The Python and R
/// packages hand their matrices over this way.
/// </summary>
internal static class RawFolder
{
    private const string Description = "matrix.json";
    private const string Values = "values.bin";
    private const string Starts = "starts.bin";
    private const string Indices = "indices.bin";
    private const string Samples = "samples.csv";
    private const string Variables = "variables.csv";
    private const int MostDescriptionBytes = 1 << 16;

    private static readonly string[] FileNames = [Description, Values, Starts, Indices, Samples, Variables];

    public static bool IsOne(string folder) => File.Exists(Path.Combine(folder, Description));

    public static List<string> Files(string folder) => [.. FileNames.Select(name => Path.Combine(folder, name)).Where(File.Exists)];

    public static MatrixFile Read(MatrixRequest request)
    {
        string In(string name) => Path.Combine(request.Path, name);
        var description = Describe(In(Description));
        var offset = description.ContainsKey("offset") ? Count(description, "offset") : 0;
        RawNumbers Numbers(string name, NumberKind kind, int size) => RawNumbers.In(In(name), offset, kind, size, request.Cancellation);
        var samples = Count(description, "samples");
        var variables = Count(description, "variables");
        var bySample = Choice(description, "order", "by-sample", "by-variable") == "by-sample";
        var type = Choice(description, "type", "float64", "float32", "int32");
        if (request.Options.SamplesIn is not null)
        {
            request.Log.Warn($"--samples-in has no effect: {Description} says where the samples are.");
        }

        var cells = bySample ? new MatrixCells(samples, variables, true, request) : new MatrixCells(variables, samples, false, request);
        var values = Numbers(Values, type == "int32" ? NumberKind.Signed : NumberKind.Floating, type == "float64" ? 8 : 4);
        var store = Choice(description, "storage", "dense", "sparse") == "dense"
            ? cells.Dense(values)
            : cells.Sparse(Numbers(Starts, NumberKind.Signed, 4), Numbers(Indices, NumberKind.Signed, 4), values);
        if (values.IsWhole)
        {
            // This is how R writes NA among integers.
            StoreEdits.MakeMissing(store, int.MinValue);
        }

        Axis Named(string name, int count, string prefix) =>
            File.Exists(In(name)) ? NameFile.Read(In(name), ',', headings: null, request) : Axis.Numbered(count, prefix);
        return new MatrixFile("a matrix folder", store, SamplesIn.Rows, Named(Samples, samples, ""), Named(Variables, variables, "V"));
    }

    private static Dictionary<string, string> Describe(string path)
    {
        try
        {
            using var file = InputFile.Open(path);
            using var json = file.Length <= MostDescriptionBytes ? JsonDocument.Parse(file) : throw new JsonException("It is too long.");
            return json.RootElement.EnumerateObject().ToDictionary(entry => entry.Name, entry => entry.Value.ToString());
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or ArgumentException)
        {
            throw SkerryException.Input($"{Description} is not a JSON object: {failure.Message}", failure);
        }
    }

    /// <summary>R writes 100000 as 1e+05.</summary>
    private static int Count(Dictionary<string, string> description, string key) =>
        CellText.TryNumber(description.GetValueOrDefault(key, ""), '.', out var count) && double.IsInteger(count) && count >= 0
            ? int.CreateSaturating(count)
            : throw SkerryException.Input($"{Description} must give \"{key}\" as a whole number.");

    private static string Choice(Dictionary<string, string> description, string key, params string[] choices) =>
        description.TryGetValue(key, out var choice) && choices.Contains(choice)
            ? choice
            : throw SkerryException.Input($"{Description} must give \"{key}\" as one of: {Text.List(choices)}.");
}
