using System.Numerics;
using System.Runtime.CompilerServices;

namespace Skerry.Tests.Kernels.Ptx;

/// <summary>What each instruction computes, by the PTX manual. A register holds its value extended to 64 bits.</summary>
internal static class Arithmetic
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Narrow(long value, Kind kind) => kind switch
    {
        >= Kind.U64 => value,
        Kind.S32 => (int)value,
        Kind.U32 => (uint)value,
        Kind.S16 => (short)value,
        Kind.U16 => (ushort)value,
        Kind.S8 => (sbyte)value,
        Kind.U8 => (byte)value,
        _ => value & 1,
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Compute(Instruction i, long a, long b, long c) => Narrow(
        i.Op switch
        {
            Op.Mov or Op.Cvta => a,
            Op.Selp => c != 0 ? a : b,
            Op.Setp => (Compare(a, b, i.Source) & i.Holds) != 0 || c != 0 ? 1 : 0,
            Op.Testp => (Classify(Real(a)) & i.Holds) != 0 ? 1 : 0,
            Op.Cvt => Convert(a, i.Source, i.Kind),
            Op.Shl or Op.Shr => Shift(i.Op, Narrow(a, i.Kind), (uint)b, i.Kind),
            _ when i.Kind == Kind.F64 => BitConverter.DoubleToInt64Bits(Floating(i.Op, Real(a), Real(b), Real(c))),
            _ => Integer(i.Op, Narrow(a, i.Source), Narrow(b, i.Source), c, i.Source),
        },
        i.Kind);

    private static double Real(long bits) => BitConverter.Int64BitsToDouble(bits);

    /// <summary>The classes of testp, as outcomes: finite, infinite and NaN.</summary>
    private static Order Classify(double x) => double.IsFinite(x) ? Order.Less : double.IsNaN(x) ? Order.Unordered : Order.Greater;

    private static Order Compare(long a, long b, Kind kind) => kind switch
    {
        Kind.F64 => Compare(Real(a), Real(b)),
        Kind.U64 => Compare((ulong)a, (ulong)b),
        _ => Compare(Narrow(a, kind), Narrow(b, kind)),
    };

    private static Order Compare<T>(T a, T b)
        where T : INumber<T> => a < b ? Order.Less : a > b ? Order.Greater : a == b ? Order.Equal : Order.Unordered;

    /// <summary>Doubles become integers by truncation, and saturate.</summary>
    private static long Convert(long a, Kind from, Kind to) => (from, to) switch
    {
        (Kind.F64, Kind.S32) => (int)Real(a),
        (Kind.F64, Kind.U32) => (uint)Real(a),
        (Kind.F64, Kind.S64) => (long)Real(a),
        (Kind.F64, _) => throw new NotSupportedException($"a conversion from f64 to {to}"),
        (Kind.U64, Kind.F64) => BitConverter.DoubleToInt64Bits((ulong)a),
        (_, Kind.F64) => BitConverter.DoubleToInt64Bits(Narrow(a, from)),
        _ => Narrow(a, from),
    };

    /// <summary>Unlike C#, PTX does not wrap the count.</summary>
    private static long Shift(Op op, long a, uint count, Kind kind) =>
        op == Op.Shr && kind is Kind.S16 or Kind.S32 or Kind.S64 ? a >> (int)Math.Min(count, 63)
        : count > 63 ? 0
        : op == Op.Shl ? a << (int)count : a >>> (int)count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Floating(Op op, double a, double b, double c) => op switch
    {
        Op.Add => a + b,
        Op.Sub => a - b,
        Op.Mul => a * b,
        Op.Div => a / b,
        Op.Fma => Math.FusedMultiplyAdd(a, b, c),
        Op.Rcp => 1 / a,
        Op.Sqrt => Math.Sqrt(a),
        Op.Neg => -a,
        Op.Abs => Math.Abs(a),
        Op.Min => double.MinNumber(a, b),
        Op.Max => double.MaxNumber(a, b),
        _ => throw new NotSupportedException($"{op} on doubles"),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Integer(Op op, long a, long b, long c, Kind kind) => op switch
    {
        Op.Add => a + b,
        Op.Sub => a - b,
        Op.Mul => a * b,
        Op.Mad => (a * b) + c,
        Op.Neg => -a,
        Op.And => a & b,
        Op.Or => a | b,
        Op.Xor => a ^ b,
        Op.Not => ~a,
        Op.Popc => BitOperations.PopCount((ulong)a),
        Op.Clz => BitOperations.LeadingZeroCount((ulong)a) - (64 - (8 * Instruction.Bytes(kind))),
        _ when kind == Kind.U64 => throw new NotSupportedException($"{op} on u64"),

        // A zero divisor throws. A GPU would not trap, but OpenCL compilers take it that there is none, and drop the tests for one.
        Op.Div => a / b,
        Op.Rem => a % b,
        Op.Abs => a < 0 ? -a : a,
        Op.Min => Math.Min(a, b),
        Op.Max => Math.Max(a, b),
        _ => throw new NotSupportedException($"{op} on integers"),
    };
}
