using System.Globalization;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Frontend;
using ILGPU.IR;
using ILGPU.Runtime;

namespace Skerry.Kernels;

/// <summary>From a kernel's IL to PTX or OpenCL C. It needs no device, so tests see exactly the code that a GPU would be given.</summary>
internal static partial class KernelCompiler
{
    public static CompiledKernel Compile<TKernel>(ILGPU.Backends.Backend target, int largestGroup)
        where TKernel : unmanaged, IKernel => Compile(typeof(TKernel), target, largestGroup);

    /// <summary>Compiles an <see cref="IKernel"/> or an <see cref="IGroupKernel"/>.</summary>
    public static CompiledKernel Compile(Type kernel, ILGPU.Backends.Backend target, int largestGroup)
    {
        var entryType = kernel.IsAssignableTo(typeof(IGroupKernel)) ? typeof(GroupEntry) : typeof(DeviceEntry);
        var entry = EntryPointDescription.FromExplicitlyGroupedKernel(
            entryType.GetMethod(nameof(DeviceEntry.Run))!.MakeGenericMethod(kernel));
        var compiled = target.Compile(Translate(target.Context, entry), entry, new KernelSpecialization(largestGroup, null));
        if (compiled is PTXCompiledKernel ptx)
        {
            // ILGPU promises the driver that a branch is uniform when its condition comes from constants, even if threads chose
            // among those constants differently. A broken promise is undefined; the driver finds uniform branches by itself.
            Text(ptx) = ptx.PTXAssembly.Replace("bra.uni", "bra", StringComparison.Ordinal)
                .Replace("brx.idx.uni", "brx.idx", StringComparison.Ordinal);
        }
        else if (compiled is CLCompiledKernel openCL)
        {
            // ILGPU writes -1 as 4294967295, and some drivers print their warnings on the user's terminal.
            Text(openCL) = "#pragma clang diagnostic ignored \"-Wconstant-conversion\"\n" + Renumbered(openCL.Source);
        }

        return compiled;
    }

    /// <summary>ILGPU numbers names by all that it compiled before, which would make a driver miss its cache.</summary>
    private static string Renumbered(string source)
    {
        var numbers = new Dictionary<string, string>();
        return SerialNumber().Replace(source, match =>
        {
            numbers.TryAdd(match.Value, numbers.Count.ToString(CultureInfo.InvariantCulture));
            return numbers[match.Value];
        });
    }

    [GeneratedRegex(@"(?<=\b(?:type|[A-Z][A-Za-z0-9]*)_)\d+")]
    private static partial Regex SerialNumber();

    /// <summary>ILGPU's front end, with the inlining decided here: a NoInlining hint is meant for the CPU's compiler alone.</summary>
    private static Method Translate(Context context, EntryPointDescription entry)
    {
        using var phase = context.BeginCodeGeneration();

        // Methods left optimised by an earlier kernel would make this one's code depend on what was compiled before it.
        phase.IRContext.ClearCache(ClearCacheMode.Default);
        CodeGenerationResult result;
        using (var frontEnd = phase.BeginFrontendCodeGeneration())
        {
            result = frontEnd.GenerateCode(entry.MethodSource);
        }

        if (phase.IsFaulted)
        {
            throw phase.LastException!;
        }

        foreach (var method in phase.IRContext.Methods.Where(method => method.HasSource && method.HasImplementation))
        {
            if (method.Source.IsDefined(typeof(SubroutineAttribute), inherit: false))
            {
                method.RemoveFlags(MethodFlags.Inline);
            }
            else
            {
                method.AddFlags(MethodFlags.Inline);
            }
        }

        phase.Optimize();
        return result.Result!;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = $"<{nameof(CLCompiledKernel.Source)}>k__BackingField")]
    private static extern ref string Text(CLCompiledKernel kernel);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = $"<{nameof(PTXCompiledKernel.PTXAssembly)}>k__BackingField")]
    private static extern ref string Text(PTXCompiledKernel kernel);
}
