MARKUP_NAMES = [
    "=1+1",
    "<script>alert(1)</script>",
    "#pagebreak()",
    "<r><t>R&D</t></r>",
    '$x_1$ *b* "q" \\ @a',
]
SCRIPT_NAMES = ["बॉयलर परियोजना", "锅炉燃料转换", "مشروع الغلاية", "Котельная № 3"]
AWKWARD_NAMES = MARKUP_NAMES + SCRIPT_NAMES
