using System.Globalization;

namespace Skerry.Ptx;

/// <summary>Numbers the registers of a module. Nothing is recursive, so those of every function have fixed places.</summary>
internal sealed class RegisterFile
{
    public const int ThreadIndex = 0;
    public const int GroupSize = 1;
    public const int GroupIndex = 2;
    public const int SharedBytes = 3;

    private static readonly string[] Special = ["%tid.x", "%ntid.x", "%ctaid.x", "%dynamic_smem_size"];

    public int Count { get; private set; } = Special.Length;

    /// <summary>The register that holds each constant.</summary>
    public Dictionary<long, int> Constants { get; } = [];

    public int Take() => Count++;

    public int Constant(long value) => Constants.TryGetValue(value, out var register) ? register : Constants[value] = Take();

    /// <summary>A register, number or symbol as an operand of the given type. As an assembler would, it refuses one of another.</summary>
    public int Operand(Function function, string text, Kind kind)
    {
        if (!text.StartsWith('%'))
        {
            return Constant(Literal(function, text, kind));
        }

        var special = Array.IndexOf(Special, text);
        var bytes = special >= 0 ? 4 : text.AsSpan().TrimEnd("0123456789") switch
        {
            "%p" => 0,
            "%rs" => 2,
            "%r" => 4,
            "%f" when kind != Kind.S32 => 4,
            "%rd" => 8,
            "%fd" when kind != Kind.S64 => 8,
            _ => -1,
        };
        if (bytes != (kind is Kind.U8 or Kind.S8 ? 2 : Instruction.Bytes(kind)))
        {
            throw new ArgumentException($"{text} is not a register for {kind}");
        }

        return special >= 0 ? special : function.Registers.TryGetValue(text, out var known) ? known : function.Registers[text] = Take();
    }

    private static long Literal(Function function, string text, Kind kind) => text switch
    {
        ['0', 'd' or 'f', .. var bits] => Convert.ToInt64(bits, 16),
        _ when kind is Kind.F32 or Kind.F64 => throw new ArgumentException($"{text} is not a floating-point number"),
        ['0', 'x', .. var digits] => Convert.ToInt64(digits, 16),
        "WARP_SZ" => Warp.Size,
        "__dyn_shared_alloca" => 0,
        _ => Int128.TryParse(text, CultureInfo.InvariantCulture, out var whole) ? (long)whole : function.Addresses[text],
    };
}
