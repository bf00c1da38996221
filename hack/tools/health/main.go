// Command health judges the resource on standard input as Argo CD and Flux would: with the Lua
// interpreter of the one and the kstatus library of the other.
//
//	kubectl get mxu deploy-bot -o json | health health.lua
package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"

	lua "github.com/yuin/gopher-lua"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/cli-utils/pkg/kstatus/status"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: health SCRIPT < RESOURCE.json")
		os.Exit(2)
	}
	if err := judge(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "health:", err)
		os.Exit(1)
	}
}

func judge(script string) error {
	input, err := io.ReadAll(os.Stdin)
	if err != nil {
		return err
	}
	var resource unstructured.Unstructured
	if err := resource.UnmarshalJSON(input); err != nil {
		return err
	}
	flux, err := status.Compute(&resource)
	if err != nil {
		return err
	}

	vm := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer vm.Close()
	vm.SetGlobal("obj", toLua(vm, resource.Object))
	if err := vm.DoFile(script); err != nil {
		return err
	}
	argo, ok := vm.Get(-1).(*lua.LTable)
	if !ok {
		return fmt.Errorf("%s did not return a table", script)
	}

	return json.NewEncoder(os.Stdout).Encode(map[string]string{
		"argo":    argo.RawGetString("status").String(),
		"message": argo.RawGetString("message").String(),
		"flux":    flux.Status.String(),
	})
}

func toLua(vm *lua.LState, value any) lua.LValue {
	switch value := value.(type) {
	case bool:
		return lua.LBool(value)
	case int64:
		return lua.LNumber(value)
	case float64:
		return lua.LNumber(value)
	case string:
		return lua.LString(value)
	case []any:
		table := vm.NewTable()
		for _, item := range value {
			table.Append(toLua(vm, item))
		}
		return table
	case map[string]any:
		table := vm.NewTable()
		for key, item := range value {
			table.RawSetString(key, toLua(vm, item))
		}
		return table
	default:
		return lua.LNil
	}
}
