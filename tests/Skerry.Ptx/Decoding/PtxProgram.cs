using System.Globalization;
using System.Text.RegularExpressions;

namespace Skerry.Ptx;

/// <summary>A PTX module, decoded. It refuses instructions that the interpreter does not know, and operands of the wrong type.</summary>
internal sealed partial class PtxProgram
{
    private Function current = new();
    private string lastLabel = "";

    /// <exception cref="NotSupportedException">A statement cannot be interpreted.</exception>
    public PtxProgram(string ptx)
    {
        foreach (Match statement in Statement().Matches(Ignored().Replace(ptx, "")))
        {
            try
            {
                Read(statement);
            }
            catch (Exception failure) when (failure is ArgumentException or KeyNotFoundException or FormatException)
            {
                throw new NotSupportedException($"{statement.Value.Trim()}: {failure.Message}", failure);
            }
        }

        foreach (var function in Functions.Values.Append(Kernel))
        {
            var blocks = FlowGraph.Of(function.Code, function.Labels);
            function.Entry = blocks[0];
            foreach (var block in blocks)
            {
                block.Index = Blocks.Count;
                Blocks.Add(block);
            }
        }
    }

    public Function Kernel { get; } = new();

    /// <summary>The functions that the kernel may call.</summary>
    public Dictionary<string, Function> Functions { get; } = [];

    public List<Block> Blocks { get; } = [];

    public RegisterFile Registers { get; } = new();

    /// <summary>Where each of the kernel's parameters lies among the bytes of its arguments.</summary>
    public List<Range> Arguments { get; } = [];

    /// <summary>The local memory of a thread.</summary>
    public int LocalBytes { get; private set; }

    [GeneratedRegex(@"//.*|^\.(version|target|address_size|maxntid|minnctapersm|extern \.shared).*", RegexOptions.Multiline)]
    private static partial Regex Ignored();

    [GeneratedRegex(@"(?<header>\.visible[^{;]*)(?<end>[{;])|(?<label>\w+):|(?<line>[^\s{}][^;]*);")]
    private static partial Regex Statement();

    [GeneratedRegex(@"\.(?<space>param|local)\s+(?:\.align\s+(?<align>\d+)\s+)?\.(?<type>\w+)\s+(?<name>\w+)(?:\[(?<count>\d+)\])?")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(\w+)\s*\([^()]*\)\s*$")]
    private static partial Regex FunctionName();

    /// <summary>Where a declaration lies if it follows so many bytes.</summary>
    private static Range Place(Match declaration, int after)
    {
        var element = Instruction.Bytes(Instruction.KindOf(declaration.Groups["type"].Value));
        var align = Number("align") ?? element;
        var start = (after + align - 1) / align * align;
        return start..(start + (element * (Number("count") ?? 1)));

        int? Number(string part) =>
            declaration.Groups[part].Success ? int.Parse(declaration.Groups[part].Value, CultureInfo.InvariantCulture) : null;
    }

    private void Read(Match statement)
    {
        var line = statement.Groups["line"].Value;
        if (statement.Groups["header"].Success)
        {
            if (statement.Groups["end"].Value == "{")
            {
                Begin(statement.Groups["header"].Value);
            }
        }
        else if (statement.Groups["label"].Success)
        {
            lastLabel = statement.Groups["label"].Value;
            current.Labels.Add(lastLabel, current.Code.Count);
        }
        else if (line.StartsWith(".branchtargets", StringComparison.Ordinal))
        {
            current.Tables.Add(lastLabel, Decoder.Items(line[".branchtargets".Length..]));
        }
        else if (line.StartsWith('.') && Declaration().Match(line) is { Success: true } declaration)
        {
            Declare(declaration);
        }
        else if (!line.StartsWith(".reg", StringComparison.Ordinal))
        {
            current.Code.AddRange(new Decoder(Registers, current, line).Decode());
        }
    }

    private void Begin(string header)
    {
        var declarations = Declaration().Matches(header).ToList();
        if (header.Contains(".entry", StringComparison.Ordinal))
        {
            current = Kernel;
            foreach (var declaration in declarations)
            {
                Arguments.Add(Place(declaration, Arguments.LastOrDefault().End.Value));
                current.Addresses.Add(declaration.Groups["name"].Value, Arguments[^1].Start.Value);
            }

            return;
        }

        // A function's result is declared before its name, and its arguments after.
        var name = FunctionName().Match(header).Groups[1];
        current = new Function();
        Functions.Add(name.Value, current);
        foreach (var declaration in declarations)
        {
            Declare(declaration);
            var parameter = current.Parameters[declaration.Groups["name"].Value];
            if (declaration.Index < name.Index)
            {
                current.Result = parameter;
            }
            else
            {
                current.Arguments.Add(parameter);
            }
        }
    }

    private void Declare(Match declaration)
    {
        var name = declaration.Groups["name"].Value;
        if (declaration.Groups["space"].Value == "param")
        {
            current.Parameters[name] = [];
            return;
        }

        var place = Place(declaration, LocalBytes);
        current.Addresses[name] = place.Start.Value;
        LocalBytes = place.End.Value;
    }
}
