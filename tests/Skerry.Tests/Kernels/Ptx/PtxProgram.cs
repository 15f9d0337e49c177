using System.Globalization;
using System.Text.RegularExpressions;

namespace Skerry.Tests.Kernels.Ptx;

/// <summary>The regions of the interpreter's address space. An address is its region times 2^40, plus an offset in bytes.</summary>
internal enum Region
{
    Input = 1,
    State,
    Output,
    Arguments,
    Frame,
}

/// <summary>
/// A PTX module, decoded. As an assembler would, it refuses unknown instructions and operands of the wrong type. Nothing is recursive,
/// so the registers, parameters and locals of every function have fixed places in one frame for each thread.
/// </summary>
internal sealed partial class PtxProgram
{
    public const int RegionShift = 40;

    /// <summary>The first slots of a frame: the thread's index, the group's size and the group's index.</summary>
    private static readonly string[] Special = ["%tid.x", "%ntid.x", "%ctaid.x"];

    private readonly List<Instruction> code = [];
    private readonly List<long> constants = [0];
    private readonly Dictionary<string, Function> functions = [];
    private readonly List<Action> links = [];
    private Function current = new();
    private string lastLabel = "";

    public PtxProgram(string ptx)
    {
        foreach (Match statement in Statement().Matches(Comment().Replace(ptx, "")))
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

        links.ForEach(link => link());
        Code = [.. code];
        Constants = [.. constants];
    }

    public Instruction[] Code { get; }

    public long[] Constants { get; }

    public int Entry { get; private set; }

    public int FrameSlots { get; private set; } = Special.Length;

    /// <summary>Where each of the entry's parameters lies among the arguments.</summary>
    public List<Range> Parameters { get; } = [];

    public static long Address(Region region, long offset = 0) => ((long)region << RegionShift) + offset;

    [GeneratedRegex(@"//.*|^\.(version|target|address_size|maxntid).*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"(?<header>\.visible[^{;]*)(?<end>[{;])|(?<label>\w+):|(?<line>[^\s{}][^;]*);")]
    private static partial Regex Statement();

    [GeneratedRegex(@"\.(param|local)\s+(?:\.align\s+(?<align>\d+)\s+)?\.(?<type>\w+)\s+(?<name>\w+)(?:\[(?<count>\d+)\])?")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^(?:@(?<not>!?)(?<guard>%\w+)\s+)?(?<op>[a-z][\w.]*)\s*(?<operands>.*)$", RegexOptions.Singleline)]
    private static partial Regex Operation();

    [GeneratedRegex(@"\[[^\]]*\]|\{[^}]*\}|\([^)]*\)|[^\s,]+")]
    private static partial Regex Operand();

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static string[] Items(string list) =>
        list.Trim('{', '}', '(', ')').Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static Kind KindOf(string suffix) => Enum.Parse<Kind>(suffix.Replace('b', 'u'), ignoreCase: true);

    private static int SizeOf(Match declaration) => Instruction.Bytes(KindOf(declaration.Groups["type"].Value))
        * (declaration.Groups["count"] is { Success: true } count ? Number(count.Value) : 1);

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
            current.Labels.Add(lastLabel = statement.Groups["label"].Value, code.Count);
        }
        else if (line.StartsWith(".branchtargets", StringComparison.Ordinal))
        {
            current.Tables.Add(lastLabel, Items(line[".branchtargets".Length..]));
        }
        else if (line.StartsWith('.') && Declaration().Match(line) is { Success: true } declaration)
        {
            Declare(declaration);
        }
        else if (!line.StartsWith(".reg", StringComparison.Ordinal))
        {
            Decode(line);
        }
    }

    private void Begin(string header)
    {
        current = new Function { Start = code.Count };
        var declarations = Declaration().Matches(header);
        if (header.Contains(".entry", StringComparison.Ordinal))
        {
            Entry = code.Count;
            foreach (Match parameter in declarations)
            {
                var align = parameter.Groups["align"] is { Success: true } stated ? Number(stated.Value) : SizeOf(parameter);
                var start = Parameters.Count == 0 ? 0 : (Parameters[^1].End.Value + align - 1) / align * align;
                current.Addresses.Add(parameter.Groups["name"].Value, Address(Region.Arguments, start));
                Parameters.Add(start..(start + SizeOf(parameter)));
            }

            return;
        }

        // A function's result is declared before its name, and its parameters after.
        var name = Regex.Match(header, @"(\w+)\s*\([^()]*\)\s*$").Groups[1];
        functions.Add(name.Value, current);
        foreach (Match declaration in declarations)
        {
            (declaration.Index < name.Index ? current.Result : current.Arguments).AddRange(Declare(declaration));
        }
    }

    private int[] Declare(Match declaration)
    {
        // Two slots are the widest alignment that a vector load needs.
        var name = declaration.Groups["name"].Value;
        var first = (FrameSlots + 1) & ~1;
        var count = (SizeOf(declaration) + 7) / 8;
        FrameSlots = first + count;
        current.Addresses[name] = Address(Region.Frame, 8L * first);
        return current.Slots[name] = [.. Enumerable.Range(first, count)];
    }

    /// <summary>A register, number or symbol as an operand of the given type.</summary>
    private int Value(string text, Kind kind)
    {
        if (text.StartsWith('%'))
        {
            var special = Array.IndexOf(Special, text);
            var bytes = special >= 0 ? 4 : text.TrimEnd("0123456789".ToCharArray()) switch
            {
                "%p" => 0,
                "%rs" => 2,
                "%r" => 4,
                "%rd" => 8,
                "%fd" when kind != Kind.S64 => 8,
                _ => -1,
            };
            if (bytes != (kind is Kind.U8 or Kind.S8 ? 2 : Instruction.Bytes(kind)))
            {
                throw new ArgumentException($"{text} is not a register for {kind}");
            }

            return special >= 0 ? special
                : current.Registers.TryGetValue(text, out var slot) ? slot : current.Registers[text] = FrameSlots++;
        }

        constants.Add(text.StartsWith("0d", StringComparison.Ordinal) ? Convert.ToInt64(text[2..], 16)
            : kind == Kind.F64 ? throw new ArgumentException($"{text} is not a double")
            : Int128.TryParse(text, CultureInfo.InvariantCulture, out var whole) ? (long)whole
            : current.Addresses[text]);
        return ~(constants.Count - 1);
    }

    private sealed class Function
    {
        public int Start { get; init; }

        public List<int> Arguments { get; } = [];

        public List<int> Result { get; } = [];

        public Dictionary<string, int> Registers { get; } = [];

        public Dictionary<string, int> Labels { get; } = [];

        public Dictionary<string, string[]> Tables { get; } = [];

        public Dictionary<string, long> Addresses { get; } = [];

        public Dictionary<string, int[]> Slots { get; } = [];
    }
}
