namespace Skerry.Kernels;

/// <summary>A driver's compiler refused a kernel. The message holds the first lines of its log.</summary>
internal sealed class CompilerException(string error, string? log) : Exception(Describe(error, log))
{
    private const int MostLines = 12;

    private static string Describe(string error, string? log)
    {
        // The log may come in a buffer that is longer than its text.
        var lines = (log ?? "").Split('\0')[0].Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return lines.Length == 0 ? error : $"{error}; its compiler said: {string.Join(" / ", lines.Take(MostLines))}";
    }
}
